import { dayOf, type Day } from '../../base/day.js';
import type { BootObservation, RequestObservation } from '../../model/observation.js';
import type { Profile } from '../../model/profile.js';
import type { RequestCost } from '../cost/pricing.js';
import type { StoredBoot } from '../store/boot-body.js';
import { packedBilling } from '../store/billing.js';
import { turnRowOf, type TurnRow } from '../store/turn-row.js';
import { rankOf } from './rank.js';
import { requestKeysOf, type RequestKeys } from './same-request.js';

// A record is all that the history knows of one turn or one boot. A source's report becomes a record, a stored row
// is read back as one, and two records of one request merge into one. The fields are named after their columns.

/** What a turn and a boot both have. */
export type RecordBase = RequestKeys &
  Profile & {
    /** That of the report which gave the session, the profile and the time. */
    rank: number;
    session: string;
    time_ms: number;
    /** The day whose sums hold it. It is kept, since the time zone may have changed when it is taken out again. */
    day: Day;
    /** 1 while no live counter has had it. */
    is_past: number;
  };

export type TurnRecord = RecordBase &
  TurnRow & {
    agent_id: string;
    /** JSON: the tokens of the boot context that it carried, by category. */
    boot_tokens: string;
    /** The boot that began its conversation, by the id that its source gave that boot. */
    boot_id: string | null;
    /** Where no source knows that boot: the one whose extension set it is taken to have paid for. */
    guessed_boot_id: string | null;
    /** The ranks of the reports that gave the usage, and the pause and the miss. */
    usage_rank: number;
    cache_rank: number;
    /** JSON: what pricing needs besides the token counts. Null for nearly every turn. */
    billing: string | null;
    first_token_ms: number | null;
    duration_ms: number | null;
    /** 1 if the sums of schema 1 hold it already, so that it adds nothing to them. */
    in_old_sums: number;
  };

export type BootRecord = RecordBase & {
  session_id: string | null;
  /** The boot as its best report had it. Its id, time, session and profile are not used. */
  content: StoredBoot;
  content_rank: number;
};

const millisecondsOf = (seconds: number | undefined) =>
  seconds === undefined ? null : Math.round(seconds * 1000);

// Every field is named, because spreading three objects would take longer than storing the turn.
export function turnRecordOf(observation: RequestObservation, cost: RequestCost | null): TurnRecord {
  const { profile, usage, bootId } = observation;
  const keys = requestKeysOf(observation);
  const row = turnRowOf(observation, cost);
  const rank = rankOf(observation, observation.fidelity ?? 'exact', observation.revision);
  return {
    reply: keys.reply,
    proxy: keys.proxy,
    bodies: keys.bodies,
    transcript: keys.transcript,
    request_key: keys.request_key,
    is_past: Number(observation.isPast ?? false),
    in_old_sums: 0,
    rank,
    session: observation.sessionId ?? bootId ?? '',
    project: profile.project,
    user: profile.user,
    agent: profile.agent,
    entrypoint: profile.entrypoint,
    model: profile.model,
    agent_id: observation.agentId ?? '',
    time_ms: row.time_ms,
    day: dayOf(row.time_ms),
    boot_id: bootId,
    guessed_boot_id: null,
    boot_tokens: JSON.stringify(observation.bootTokens),
    boot_cost_usd: row.boot_cost_usd,
    cache_ttl: row.cache_ttl,
    joined: row.joined,
    usage_rank: rank,
    context_tokens: row.context_tokens,
    input_tokens: row.input_tokens,
    output_tokens: row.output_tokens,
    cache_read_tokens: row.cache_read_tokens,
    cache_write_5m_tokens: row.cache_write_5m_tokens,
    cache_write_1h_tokens: row.cache_write_1h_tokens,
    billing: usage && packedBilling(usage, profile.model),
    cost_usd: row.cost_usd,
    cache_rank: rank,
    pause_ms: row.pause_ms,
    miss_cause: row.miss_cause,
    miss_name: row.miss_name,
    missed_tokens: row.missed_tokens,
    miss_usd: row.miss_usd,
    calls: row.calls,
    refused: row.refused,
    status: row.status,
    first_token_ms: millisecondsOf(observation.firstTokenSeconds),
    duration_ms: millisecondsOf(observation.durationSeconds),
  };
}

export function bootRecordOf(observation: BootObservation): BootRecord {
  const { boot, longContext, cacheTtl, revision, retry } = observation;
  const rank = rankOf(observation, boot.fidelity, revision ?? Number(retry));
  return {
    ...requestKeysOf(observation),
    ...boot.profile,
    is_past: Number(observation.isPast ?? false),
    rank,
    session: boot.session_id ?? boot.id,
    session_id: boot.session_id,
    time_ms: Date.parse(boot.time),
    day: dayOf(boot.time),
    content: { boot, longContext, cacheTtl },
    content_rank: rank,
  };
}

export const profileOfRecord = ({ project, user, agent, entrypoint, model }: Profile): Profile => ({
  project,
  user,
  agent,
  entrypoint,
  model,
});

/** The boot that a record describes, under the id that it is stored by. */
export function bootOfRecord(record: BootRecord, id: string): StoredBoot {
  const boot = {
    ...record.content.boot,
    id,
    time: new Date(record.time_ms).toISOString(),
    profile: profileOfRecord(record),
    session_id: record.session_id,
  };
  return { ...record.content, boot };
}
