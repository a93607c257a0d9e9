import { dayOf } from '../../base/day.js';
import { sum } from '../../base/sums.js';
import { componentKey, type ComponentKey } from '../../model/boot.js';
import type { RequestObservation } from '../../model/observation.js';
import { profileKey, type Profile } from '../../model/profile.js';
import { TOKEN_TYPES } from '../../model/usage.js';
import type { RequestCost } from '../cost/pricing.js';
import {
  deliveryOf,
  findDuplicate,
  hasOldSums,
  deliveryKeys,
  markDelivered,
  takeAsLive,
  takeFromOldSums,
} from './duplicates.js';
import { EXTENSION_CATEGORIES, numberOf } from './fingerprint.js';
import { chargeExtensionSet, type ConversationStart } from './extension-sets.js';
import { only, type Sql } from './sql.js';
import { addTo, addUsage, NO_USAGE, profileIdOf, type Account, type UsageSums } from './sums.js';
import { callsIn, packedCalls, turnRowOf, type TurnRow } from './turn-row.js';
import type { Aliases } from './write-boot.js';

/** A row of `turn_groups`, and what its new turns add to the daily sums. */
interface TurnGroup {
  id: number;
  account: Account;
  profile: Profile;
  start: ConversationStart;
  hasOldSums: boolean;
  hasNewTurns: boolean;
  usage: UsageSums;
  calls: Map<string, ComponentKey & { calls: number }>;
  /** What the turns paid for their extension set. Null where they have no MCP server, skill or agent. */
  extensionSetUsd: number | null;
}

const INSERT_TURN = `INSERT INTO turns VALUES (NULL, :group_id, :time_ms, :reply, :proxy, :bodies, :transcript,
  :is_past, :in_old_sums, :last_rest, :status, :context_tokens, :input_tokens, :output_tokens, :cache_read_tokens, :cache_write_5m_tokens,
  :cache_write_1h_tokens, :cost_usd, :boot_cost_usd, :pause_ms, :cache_ttl, :calls, :joined,
  :miss_cause, :miss_name, :missed_tokens, :miss_usd)`;

const AMOUNTS = [...TOKEN_TYPES.map((type) => `${type}_tokens`), 'cost_usd', 'boot_cost_usd'];

const EXTEND_TURN = `UPDATE turns SET last_rest = :rest, calls = :calls,
  ${AMOUNTS.map((name) => `${name} = ${name} + coalesce(:${name}, 0)`).join()} WHERE id = :id`;

const sessionOf = (observation: RequestObservation) => observation.sessionId ?? observation.bootId ?? '';

const turnDelivery = (observation: RequestObservation, row: TurnRow) =>
  deliveryOf(observation, {
    time_ms: row.time_ms,
    session: sessionOf(observation),
    input_total:
      row.input_tokens + row.cache_read_tokens + row.cache_write_5m_tokens + row.cache_write_1h_tokens,
  });

export const isTurnStored = (sql: Sql, observation: RequestObservation): boolean =>
  findDuplicate(sql, 'turns', turnDelivery(observation, turnRowOf(observation, null))) !== undefined;

function groupIdOf(sql: Sql, group: Account & { agent_id: string; boot_tokens: string }): number {
  const find = () =>
    sql.all<{ id: number }>(
      `SELECT id FROM turn_groups WHERE session = :session AND +day = :day AND profile_id = :profile_id
       AND agent_id = :agent_id AND boot_tokens = :boot_tokens ORDER BY id DESC LIMIT 1`,
      group,
    );
  const [known] = find();
  if (known) return known.id;
  sql.run(
    'INSERT INTO turn_groups VALUES (NULL, :day, :session, :profile_id, :agent_id, :boot_tokens)',
    group,
  );
  return only(find()).id;
}

function addToGroup(
  group: TurnGroup,
  row: TurnRow,
  observation: RequestObservation,
  cost: RequestCost | null,
): void {
  const { usage, calls } = group;
  group.hasNewTurns = true;
  usage.requests += Number(!observation.isRest);
  usage.unpriced_requests += Number(!observation.isRest && row.cost_usd === null);
  usage.input_tokens += row.input_tokens;
  usage.output_tokens += row.output_tokens;
  usage.cache_read_tokens += row.cache_read_tokens;
  usage.cache_write_5m_tokens += row.cache_write_5m_tokens;
  usage.cache_write_1h_tokens += row.cache_write_1h_tokens;
  usage.cost_usd += row.cost_usd ?? 0;
  usage.boot_cost_usd += row.boot_cost_usd ?? 0;
  if (group.extensionSetUsd !== null)
    group.extensionSetUsd += sum(EXTENSION_CATEGORIES.map((one) => cost?.bootUsd[one] ?? 0));
  for (const { category, name, plugin, group } of observation.calls) {
    const key = componentKey({ category, name, plugin, group });
    calls.set(key, { category, name, plugin, group, calls: (calls.get(key)?.calls ?? 0) + 1 });
  }
}

/** Writes the turns of one transaction. Their sums are booked by `finish`, once for each group and not each turn. */
export function createTurnWriter(sql: Sql, aliases: Aliases) {
  const groups = new Map<string, TurnGroup>();

  function groupOf(observation: RequestObservation, timeMs: number): TurnGroup {
    const { profile, bootId, bootTokens, agentId: agent_id = '' } = observation;
    const session = sessionOf(observation);
    const day = dayOf(timeMs);
    const boot_tokens = JSON.stringify(bootTokens);
    const key = [session, day, agent_id, bootId, profileKey(profile), boot_tokens].join('\n');
    const known = groups.get(key);
    if (known) return known;
    const account = { session, day, profile_id: profileIdOf(sql, profile) };
    const group: TurnGroup = {
      id: groupIdOf(sql, { ...account, agent_id, boot_tokens }),
      account,
      profile,
      hasOldSums: hasOldSums(sql, session),
      start: {
        bootId: bootId && (aliases.get(bootId) ?? bootId),
        mayBootFollow: observation.source !== 'transcript',
      },
      hasNewTurns: false,
      usage: { ...NO_USAGE },
      calls: new Map(),
      extensionSetUsd: EXTENSION_CATEGORIES.some((category) => bootTokens[category]) ? 0 : null,
    };
    groups.set(key, group);
    return group;
  }

  return {
    /** False for a request that has been counted. */
    write: (observation: RequestObservation, cost: RequestCost | null): boolean => {
      const row = turnRowOf(observation, cost);
      const delivery = turnDelivery(observation, row);
      const duplicate = findDuplicate(sql, 'turns', delivery);
      if (duplicate !== undefined) {
        markDelivered(sql, 'turns', duplicate, delivery);
        return takeAsLive(sql, 'turns', duplicate, delivery);
      }
      const group = groupOf(observation, row.time_ms);
      const isInOldSums = group.hasOldSums && delivery.source !== 'proxy' && takeFromOldSums(sql, delivery);
      const { source, reply, is_past } = delivery;
      const { proxy, bodies, transcript } = deliveryKeys(delivery);
      // Merging this with the row would take longer than the insert itself.
      sql.run(INSERT_TURN, row, {
        proxy,
        bodies,
        transcript,
        group_id: group.id,
        reply,
        is_past: isInOldSums ? 0 : is_past,
        in_old_sums: Number(isInOldSums),
        last_rest: source === 'transcript' && !isInOldSums ? 0 : null,
      });
      if (!isInOldSums) addToGroup(group, row, observation, cost);
      return !isInOldSums;
    },

    /**
     * A transcript can be read in the middle of a reply. This adds the rest of that reply, its later output and calls,
     * to its turn. False if the turn came whole from another source, or has had these lines.
     */
    extend: (observation: RequestObservation, cost: RequestCost | null): boolean => {
      const row = turnRowOf(observation, cost);
      const { key, reply } = turnDelivery(observation, row);
      const rest = numberOf(JSON.stringify(row));
      const [turn] = sql.all<Pick<TurnRow, 'calls'> & { id: number }>(
        'SELECT id, calls FROM turns WHERE reply = :reply AND transcript = :key AND last_rest <> :rest',
        { reply, key, rest },
      );
      if (!turn) return false;
      sql.run(EXTEND_TURN, {
        ...row,
        id: turn.id,
        rest,
        calls: packedCalls([...callsIn(turn), ...observation.calls]),
      });
      addToGroup(groupOf(observation, row.time_ms), row, observation, cost);
      return true;
    },

    finish(): void {
      for (const { account, profile, start, hasNewTurns, usage, calls, extensionSetUsd } of groups.values()) {
        if (!hasNewTurns) continue;
        addUsage(sql, account, profile, usage);
        const { day, profile_id } = account;
        for (const { calls: count, ...key } of calls.values()) {
          addTo(sql, 'daily_calls', { day, profile_id, ...key }, { calls: count });
        }
        if (extensionSetUsd === null) continue;
        const charge = { unpriced_requests: usage.unpriced_requests, cost_usd: extensionSetUsd };
        chargeExtensionSet(sql, account, start, charge);
      }
      groups.clear();
    },
  };
}
