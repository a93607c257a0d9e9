import { PROFILE_LABELS, SUBAGENT, UNKNOWN, type Profile } from '../../model/profile.js';
import { contentDigestOf } from '../store/fingerprint.js';
import { billedInputOf, callsIn } from '../store/turn-row.js';
import { FIDELITY_ORDER, levelOf, standingOf } from './rank.js';
import type { BootRecord, RecordBase, TurnRecord } from './records.js';

// Merges two records of one request. The fields fall into groups that belong together, and each group is taken whole
// from the record that knows more about it. Nothing is added up, and a tie is broken by the values themselves. So
// neither the order of merging nor a repeat changes the result.

type Comparable = string | number | boolean | null;

interface FieldGroup<Merged> {
  fields: readonly (keyof Merged)[];
  /** The record with the greater list wins. The list may depend only on the group's own fields. */
  merit: (record: Merged) => Comparable[];
}

/** Null is less than any value. */
function isGreater(a: Comparable[], b: Comparable[]): boolean {
  const at = a.findIndex((value, index) => value !== b[index]);
  const mine = a[at] ?? null;
  const theirs = b[at] ?? null;
  return mine !== null && (theirs === null || mine > theirs);
}

function mergeGroups<Merged extends object>(groups: FieldGroup<Merged>[], a: Merged, b: Merged): Merged {
  const merged = { ...a };
  for (const { fields, merit } of groups) {
    const valuesOf = (record: Merged) => fields.map((field) => record[field]).filter(isComparable);
    if (!isGreater([...merit(b), ...valuesOf(b)], [...merit(a), ...valuesOf(a)])) continue;
    for (const field of fields) merged[field] = b[field];
  }
  return merged;
}

const isComparable = <Value>(value: Value): value is Value & Comparable =>
  value === null || typeof value !== 'object';

/** A field that stands alone, and takes its greatest value. */
const greatest = <Merged>(field: keyof Merged): FieldGroup<Merged> => ({ fields: [field], merit: () => [] });

/** A copy of a folder may lack the files that name the user or a subagent's type. */
const knownLabelsOf = (profile: Profile) =>
  PROFILE_LABELS.filter((label) => profile[label] !== UNKNOWN && profile[label] !== SUBAGENT).length;

/**
 * Whose request it was. The session comes before the revision, so that if nothing marks a fork's copies as such, all
 * of them still go to one session.
 */
const ownerMerit = (record: RecordBase) => [
  levelOf(record.rank),
  knownLabelsOf(record),
  record.session,
  record.rank,
  -record.time_ms,
];

const OWNER_FIELDS = ['rank', 'session', 'time_ms', 'day', ...PROFILE_LABELS] as const;

const BASE_GROUPS: FieldGroup<RecordBase>[] = [
  greatest('proxy'),
  greatest('bodies'),
  greatest('request_key'),
  { fields: ['is_past'], merit: (record) => [record.is_past === 0] },
];

const TURN_GROUPS: FieldGroup<TurnRecord>[] = [
  ...BASE_GROUPS,
  greatest('reply'),
  greatest('transcript'),
  greatest('in_old_sums'),
  // Each source has its own id for the boot, and all of them lead to it.
  greatest('boot_id'),
  {
    fields: [
      ...OWNER_FIELDS,
      'agent_id',
      'boot_tokens',
      'boot_cost_usd',
      'guessed_boot_id',
      'cache_ttl',
      'joined',
    ],
    merit: ownerMerit,
  },
  {
    fields: [
      'usage_rank',
      'cost_usd',
      'billing',
      'context_tokens',
      'input_tokens',
      'output_tokens',
      'cache_read_tokens',
      'cache_write_5m_tokens',
      'cache_write_1h_tokens',
    ],
    // The output only grows while a reply streams, so the report with the most has seen furthest.
    merit: (turn) => [turn.output_tokens, billedInputOf(turn) > 0],
  },
  {
    fields: ['cache_rank', 'pause_ms', 'miss_cause', 'miss_name', 'missed_tokens', 'miss_usd'],
    // Only a source that saw the request before this one has a pause, and can tell a miss.
    merit: (turn) => [standingOf(turn.cache_rank), turn.pause_ms !== null, turn.miss_cause !== 'unknown'],
  },
  {
    fields: ['calls'],
    // Of two names for one call, the longer has its plugin or its server.
    merit: (turn) => [callsIn(turn).length, turn.calls?.length ?? 0],
  },
  { fields: ['refused'], merit: (turn) => [turn.refused?.length ?? 0] },
  // Only the proxy times a request, and only it sees one fail.
  { fields: ['duration_ms', 'first_token_ms', 'status'], merit: () => [] },
];

function contentMerit({ content, content_rank }: BootRecord): Comparable[] {
  const { fidelity, claude_total, pending_servers = [], components } = content.boot;
  // An exact boot knows from the start which servers it waits for, so fewer means that more have joined it.
  const pending = fidelity === 'exact' ? pending_servers.length : 0;
  return [
    standingOf(content_rank),
    FIDELITY_ORDER.indexOf(fidelity),
    claude_total !== null,
    -pending,
    content_rank,
    components.length,
    contentDigestOf(content.boot),
  ];
}

const BOOT_GROUPS: FieldGroup<BootRecord>[] = [
  ...BASE_GROUPS,
  greatest('transcript'),
  { fields: [...OWNER_FIELDS, 'session_id'], merit: ownerMerit },
  // A boot that failed and was sent again has the id of the reply that calibrated it.
  { fields: ['content', 'content_rank', 'reply'], merit: contentMerit },
];

export const mergeTurns = (a: TurnRecord, b: TurnRecord): TurnRecord => mergeGroups(TURN_GROUPS, a, b);

export const mergeBoots = (a: BootRecord, b: BootRecord): BootRecord => mergeGroups(BOOT_GROUPS, a, b);
