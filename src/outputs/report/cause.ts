import { count, delta, plural } from '../../base/numbers.js';
import { sum } from '../../base/sums.js';
import type { CauseKind } from '../../model/diff/cause.js';
import type { RecountReason } from '../../model/diff/comparable.js';
import type { CauseTotal, Diff, Side } from '../../model/diff/diff.js';
import {
  disagreesWithSizes,
  hasLargeRecount,
  mayHideGrowth,
  type SizeAccount,
} from '../../model/diff/recount.js';
import { serverTitle } from '../../model/names.js';
import type { Profile } from '../../model/profile.js';

// The words for why a boot changed, shared by the diff, the recap, the status line and the page.

/** Makes a user's name for something harmless where it is going: a terminal, Markdown or a chat. */
export type EscapeName = (name: string) => string;

const TITLES: Record<CauseKind, string> = {
  client_release: 'client release',
  model: 'model',
  tool_search: 'tool search',
  mcp_server: 'MCP server',
  plugin: 'plugin',
  memory_file: 'memory file',
  skill: 'skill',
  agent: 'agent',
  hook: 'hook',
  environment: 'environment',
  settings: 'client settings',
  server_side: "the server's side",
  not_recorded: 'cannot tell what',
  trim: 'trim of',
};

function trimEvent({ change, delta_tokens }: CauseTotal): string {
  if (change === 'removed') return 'undone';
  return change === 'changed' && delta_tokens > 0 ? 'partly undone' : 'applied';
}

/** `MCP server files` */
export function causeTitle(
  { kind, name }: Pick<CauseTotal, 'kind' | 'name'>,
  escape: EscapeName = String,
): string {
  if (name === '') return kind === 'mcp_server' ? 'MCP servers' : TITLES[kind];
  return `${TITLES[kind]} ${escape(kind === 'mcp_server' ? serverTitle(name) : name)}`;
}

/** `MCP server files added`, `client release 2.1.353` */
export function causePhrase(cause: CauseTotal, escape: EscapeName = String): string {
  const title = causeTitle(cause, escape);
  if (cause.kind === 'client_release') {
    return cause.model === undefined ? title : `${title} with model ${escape(cause.model)}`;
  }
  if (cause.within_error) return `${title}, maybe an error of counting`;
  if (cause.kind === 'not_recorded')
    return cause.with_release === undefined
      ? title
      : `${title}, at the time of release ${escape(cause.with_release)}`;
  if (cause.kind === 'server_side') return `${cause.delta_tokens > 0 ? 'growth' : 'a cut'} on ${title}`;
  if (cause.kind === 'mcp_server' && cause.name === '') return `the client's tools and headings for ${title}`;
  if (cause.kind === 'settings') return `${title} or feature flags changed`;
  if (cause.kind === 'model') return `switch to ${title}`;
  if (cause.kind === 'tool_search') return `${title} turned ${cause.delta_tokens > 0 ? 'off' : 'on'}`;
  if (cause.kind === 'trim') return `${title} ${trimEvent(cause)}`;
  return `${title} ${cause.change}`;
}

/** `MCP server files added (+1,200), 2 more (-35)`: the first few causes, and what the others add up to. */
export function causeList(causes: CauseTotal[], shown: number): string {
  const phrases = causes
    .slice(0, shown)
    .map((cause) => `${causePhrase(cause)} (${delta(cause.delta_tokens)})`);
  const others = causes.slice(shown);
  if (others.length > 0)
    phrases.push(`${others.length} more (${delta(sum(others.map((cause) => cause.delta_tokens)))})`);
  return phrases.join(', ');
}

/** `grew by 1,200 tokens`. Where that figure would mislead, it gives the two sizes instead. */
export function movement(account: SizeAccount): string {
  const { before_tokens, after_tokens, delta_tokens, recount_reasons } = account;
  if (recount_reasons.includes('conversation')) return 'may or may not have grown';
  if (isToldBySizes(account)) {
    const sizes = `went from ${count(before_tokens)} to ${plural(after_tokens, 'token')}`;
    return mayHideGrowth(account) ? sizes : `${sizes}, though its text ${movedBy(delta_tokens)}`;
  }
  if (delta_tokens !== 0) return movedBy(delta_tokens);
  return mayHideGrowth(account) ? 'shows no growth' : 'did not grow';
}

/** Whether `movement` gives the two sizes, because the growth is not known whole or went the other way. */
export const isToldBySizes = (account: SizeAccount): boolean =>
  !account.recount_reasons.includes('conversation') &&
  (disagreesWithSizes(account) ||
    (mayHideGrowth(account) && (account.delta_tokens !== 0 || hasLargeRecount(account))));

const movedBy = (tokens: number) =>
  `${tokens > 0 ? 'grew' : 'shrank'} by ${plural(Math.abs(tokens), 'token')}`;

/** What to say of a diff that has no changes. */
export function noChangePhrase(diff: Diff): string {
  if (diff.before.fidelity !== 'partial' && diff.after.fidelity !== 'partial') return 'No component changed';
  return hasLargeRecount(diff)
    ? 'Cannot tell whether the boot context grew'
    : 'No change shows in what was recorded';
}

/** Whether the boot was read from its request itself. */
export const isExact = ({ fidelity }: Side): boolean => fidelity !== 'partial' && fidelity !== 'rebuilt';

export const pendingIn = ({ before, after }: Diff): string[] => [
  ...new Set([before, after].flatMap((side) => side.pending_servers ?? []).map(serverTitle)),
];

const REASONS: Record<Exclude<RecountReason, 'tokenizer'>, string> = {
  not_recorded: 'what a transcript does not record',
  wrappers: "the client's wrappers that a transcript leaves out",
  conversation: 'conversation that cannot be told from the boot',
  compaction: 'what a compaction drops or adds',
  pending_servers: 'servers that were still connecting',
  estimate: 'one size being an estimate',
  environment: 'the environment, such as the date',
};

/** What the part of the gap that has no cause is called. With a partial boot, nobody knows that it is not growth. */
export const recountLabel = (account: SizeAccount): string =>
  mayHideGrowth(account) ? TITLES.not_recorded : 'counted differently';

/** Says by how much the two sizes differ beyond the causes, and why. `model` is the later boot's, already escaped. */
export function recountSentence(account: SizeAccount, model: string): string {
  const { recount_tokens, recount_reasons } = account;
  const reasons = recount_reasons.map((reason) =>
    reason === 'tokenizer' ? `the tokenizer of ${model}` : REASONS[reason],
  );
  if (recount_reasons.every((reason) => reason === 'environment'))
    reasons.unshift('calibration', 'API overhead');
  const isUnsure = mayHideGrowth(account);
  if (isUnsure && reasons.length === 1) reasons.unshift('an error of counting');
  const why = [reasons.slice(0, -1).join(', '), reasons.at(-1)]
    .filter(Boolean)
    .join(isUnsure ? ' or ' : ' and ');
  const label = recountLabel(account).replace(/^./, (letter) => letter.toUpperCase());
  return `${label}: ${delta(recount_tokens)} token${Math.abs(recount_tokens) === 1 ? '' : 's'} from ${why}.`;
}

/**
 * A profile's project, with as much more as tells it from the `others`: `harbour for ana via sdk-cli`. It has no
 * brackets, since a project's own name may end in some.
 */
export function profileName(profile: Profile, others: Profile[], escape: EscapeName = String): string {
  const differs = (label: keyof Profile) =>
    others.some((other) => other.project === profile.project && other[label] !== profile[label]);
  return [
    escape(profile.project),
    ...(differs('user') ? [`for ${escape(profile.user)}`] : []),
    ...(differs('entrypoint') ? [`via ${escape(profile.entrypoint)}`] : []),
  ].join(' ');
}
