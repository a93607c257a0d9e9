import { componentKey, type ComponentKey } from '../../model/boot.js';
import { SIDE_CALLS_STATUS } from '../../model/turn.js';
import { PROFILE_LABELS } from '../../model/profile.js';
import { profileOfRecord, type TurnRecord } from '../merge/records.js';
import { bootKnownAs, chargeExtensionSet, tidyExtensionSet } from './extension-sets.js';
import { only, type Parameters, type Sql } from './sql.js';
import { addCalls, addUsage, NO_USAGE, profileIdOf, type UsageSums } from './sums.js';
import { callsIn } from './turn-row.js';
import { unpricedKindOf } from './unpriced-kind.js';

// Reads and writes the rows of `turns`. Every change takes the old rows out of the daily sums and puts the new one in,
// so the sums always equal the turns, also when a turn moves to another session, project or day.

export type SavedTurn = TurnRecord & { id: number; group_id: number };

/** The times of the first and the last of a session's turns that a transaction has changed. */
export type ChangedPeriod = { first_ms: number; last_ms: number };

/** The turns of one transaction. */
export interface TurnTable {
  /** Puts `turn` in the place of the rows `old`, which may be none, and gives its id. */
  replace(old: SavedTurn[], turn: TurnRecord): number;
  remove(old: SavedTurn[]): void;
  /** By session. */
  changedPeriods: ReadonlyMap<string, ChangedPeriod>;
  /** Writes the changes to the sums. Call it before the transaction ends, and before any boot changes. */
  flush(): void;
}

/** A row of `turn_groups`, and how its turns have changed the sums. */
interface GroupChange {
  id: number;
  profile_id: number;
  /** Any one of its turns, for the fields that they share. */
  sample: TurnRecord;
  isCounted: boolean;
  hasLostTurns: boolean;
  usage: UsageSums;
  /** How many turns have each list of calls, as it is stored. */
  callLists: Map<string, number>;
}

const GROUP_COLUMNS = [
  'day',
  'session',
  'profile_id',
  'agent_id',
  'boot_tokens',
  'boot_id',
  'guessed_boot_id',
];

const TURN_COLUMNS =
  `id group_id time_ms reply proxy bodies transcript request_key rank is_past in_old_sums status context_tokens
  input_tokens output_tokens cache_read_tokens cache_write_5m_tokens cache_write_1h_tokens billing cost_usd
  boot_cost_usd pause_ms cache_ttl calls refused joined miss_cause miss_name missed_tokens miss_usd
  first_token_ms duration_ms`.split(/\s+/);

/** These are stored only where they differ from `rank`, which is seldom. */
const OTHER_RANKS = ['usage_rank', 'cache_rank'];

const placeholdersOf = (columns: string[]) => columns.map((column) => `:${column}`).join();

const SAVE_TURN = `INSERT OR REPLACE INTO turns (${[...TURN_COLUMNS, ...OTHER_RANKS].join()}, unpriced_kind)
  VALUES (${placeholdersOf(TURN_COLUMNS)}, :own_usage_rank, :own_cache_rank, :unpriced_kind)`;

const SELECT_TURNS = `SELECT ${TURN_COLUMNS.map((column) => `turns.${column}`).join()},
    ${OTHER_RANKS.map((column) => `coalesce(${column}, rank) AS ${column}`).join()},
    day, session, agent_id, boot_tokens, boot_id, guessed_boot_id, project, user, agent, entrypoint, model
  FROM turns JOIN turn_groups ON turn_groups.id = group_id JOIN profiles ON profiles.id = profile_id`;

export const turnsWhere = (sql: Sql, condition: string, parameters: Parameters): SavedTurn[] =>
  sql.all<SavedTurn>(`${SELECT_TURNS} WHERE ${condition}`, parameters);

function groupIdOf(sql: Sql, turn: TurnRecord, profile_id: number): number {
  const group = { ...turn, profile_id };
  // The unary plus stops SQLite from using any index but the session's, which is the most selective.
  const isSame = GROUP_COLUMNS.map((column) => `+${column} IS :${column}`).join(' AND ');
  const find = () =>
    sql.all<{ id: number }>(
      `SELECT id FROM turn_groups WHERE session = :session AND ${isSame} LIMIT 1`,
      group,
    );
  const [known] = find();
  if (known) return known.id;
  sql.run(
    `INSERT INTO turn_groups (${GROUP_COLUMNS.join()}) VALUES (${placeholdersOf(GROUP_COLUMNS)})`,
    group,
  );
  return only(find()).id;
}

const GROUP_FIELDS = [
  'day',
  'session',
  ...PROFILE_LABELS,
  'agent_id',
  'boot_tokens',
  'boot_id',
  'guessed_boot_id',
] as const;

const groupKeyOf = (turn: TurnRecord) => GROUP_FIELDS.map((field) => turn[field]).join('\n');

function save(sql: Sql, turn: TurnRecord, id: number, group_id: number): void {
  const derived = {
    id,
    group_id,
    unpriced_kind: unpricedKindOf(turn),
    own_usage_rank: turn.usage_rank === turn.rank ? null : turn.usage_rank,
    own_cache_rank: turn.cache_rank === turn.rank ? null : turn.cache_rank,
  };
  sql.run(SAVE_TURN, derived, turn);
}

/** Adds a turn to its group's sums, or with a `sign` of -1 takes it out. */
function addTurn(group: GroupChange, turn: TurnRecord, sign: number): void {
  if (turn.in_old_sums) return;
  const { usage, callLists } = group;
  group.isCounted = true;
  usage.requests += turn.status === SIDE_CALLS_STATUS ? 0 : sign;
  usage.unpriced_requests += turn.cost_usd === null ? sign : 0;
  usage.input_tokens += sign * turn.input_tokens;
  usage.output_tokens += sign * turn.output_tokens;
  usage.cache_read_tokens += sign * turn.cache_read_tokens;
  usage.cache_write_5m_tokens += sign * turn.cache_write_5m_tokens;
  usage.cache_write_1h_tokens += sign * turn.cache_write_1h_tokens;
  usage.cost_usd += sign * (turn.cost_usd ?? 0);
  usage.boot_cost_usd += sign * (turn.boot_cost_usd ?? 0);
  if (turn.calls !== null) callLists.set(turn.calls, (callLists.get(turn.calls) ?? 0) + sign);
}

function callCountsOf({ callLists }: GroupChange) {
  const counts = new Map<string, { call: ComponentKey; count: number }>();
  for (const [calls, turns] of callLists) {
    for (const call of callsIn({ calls })) {
      const key = componentKey(call);
      counts.set(key, { call, count: (counts.get(key)?.count ?? 0) + turns });
    }
  }
  return counts.values();
}

function writeChange(sql: Sql, group: GroupChange): void {
  const { profile_id, sample, usage } = group;
  const { session, day, boot_tokens } = sample;
  const account = { session, day, profile_id };
  addUsage(sql, account, profileOfRecord(sample), usage);
  for (const { call, count } of callCountsOf(group)) addCalls(sql, account, call, count);

  const bootId = sample.boot_id ?? sample.guessed_boot_id;
  const boot = bootId === null ? undefined : bootKnownAs(sql, bootId);
  if (!boot) return;
  chargeExtensionSet(sql, boot, { ...usage, day, profile_id, boot_tokens });
  if (group.hasLostTurns) tidyExtensionSet(sql, { day, profile_id, loadout: boot.loadout });
}

/** The sums are written once for each group and not for each turn, which is what makes a first scan quick. */
export function openTurnTable(sql: Sql): TurnTable {
  const groups = new Map<string, GroupChange>();
  const leftGroupIds = new Set<number>();
  const changedPeriods = new Map<string, ChangedPeriod>();
  let lastId: number | undefined;

  function groupOf(turn: TurnRecord): GroupChange {
    const key = groupKeyOf(turn);
    const known = groups.get(key);
    if (known) return known;
    const profile_id = profileIdOf(sql, profileOfRecord(turn));
    const group: GroupChange = {
      id: groupIdOf(sql, turn, profile_id),
      profile_id,
      sample: turn,
      isCounted: false,
      hasLostTurns: false,
      usage: { ...NO_USAGE },
      callLists: new Map(),
    };
    groups.set(key, group);
    return group;
  }

  function nextId(): number {
    lastId ??= only(sql.all<{ id: number }>('SELECT coalesce(max(id), 0) AS id FROM turns')).id;
    return ++lastId;
  }

  function noteChange({ session, time_ms }: TurnRecord): void {
    const { first_ms = time_ms, last_ms = time_ms } = changedPeriods.get(session) ?? {};
    changedPeriods.set(session, {
      first_ms: Math.min(first_ms, time_ms),
      last_ms: Math.max(last_ms, time_ms),
    });
  }

  return {
    changedPeriods,

    remove(old) {
      for (const row of old) {
        addTurn(groupOf(row), row, -1);
        sql.run('DELETE FROM turns WHERE id = :id', { id: row.id });
        leftGroupIds.add(row.group_id);
      }
    },

    replace(old, turn) {
      old.forEach(noteChange);
      noteChange(turn);
      const group = groupOf(turn);
      const id = old[0]?.id ?? nextId();
      for (const row of old) {
        const oldGroup = groupOf(row);
        addTurn(oldGroup, row, -1);
        if (row.id !== id) sql.run('DELETE FROM turns WHERE id = :id', { id: row.id });
        if (row.group_id === group.id) continue;
        oldGroup.hasLostTurns = true;
        leftGroupIds.add(row.group_id);
      }
      save(sql, turn, id, group.id);
      addTurn(group, turn, 1);
      return id;
    },

    flush() {
      for (const id of leftGroupIds) {
        sql.run(
          'DELETE FROM turn_groups WHERE id = :id AND NOT EXISTS (SELECT 1 FROM turns WHERE group_id = :id)',
          { id },
        );
      }
      for (const group of groups.values()) if (group.isCounted) writeChange(sql, group);
      groups.clear();
      leftGroupIds.clear();
    },
  };
}
