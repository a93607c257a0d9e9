import { delta, plural } from '../../base/numbers.js';
import { sum } from '../../base/sums.js';
import type { CauseKind } from '../../model/diff/cause.js';
import type { RecountReason } from '../../model/diff/comparable.js';
import type { CauseTotal, Diff, Side } from '../../model/diff/diff.js';
import { hasLargeRecount, type SizeAccount } from '../../model/diff/recount.js';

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

/** `MCP server files` */
export const causeTitle = (
  { kind, name }: Pick<CauseTotal, 'kind' | 'name'>,
  escape: EscapeName = String,
): string => (name === '' ? TITLES[kind] : `${TITLES[kind]} ${escape(name)}`);

/** `MCP server files added`, `client release 2.1.353` */
export function causePhrase(cause: CauseTotal, escape: EscapeName = String): string {
  const title = causeTitle(cause, escape);
  if (cause.kind === 'client_release') {
    return cause.model === undefined ? title : `${title} with model ${escape(cause.model)}`;
  }
  if (cause.kind === 'not_recorded')
    return cause.with_release === undefined
      ? title
      : `${title}, at the time of release ${escape(cause.with_release)}`;
  if (cause.kind === 'server_side') return `${cause.delta_tokens > 0 ? 'growth' : 'a cut'} on ${title}`;
  if (cause.kind === 'model') return `switch to ${title}`;
  if (cause.kind === 'tool_search') return `${title} turned ${cause.delta_tokens > 0 ? 'off' : 'on'}`;
  if (cause.kind === 'trim') return `${title} ${cause.change === 'removed' ? 'undone' : 'applied'}`;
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

/** Whether some of the gap between two sizes may be growth that a transcript does not show. */
export const mayHideGrowth = ({ recount_reasons }: SizeAccount): boolean =>
  recount_reasons.includes('not_recorded') || recount_reasons.includes('conversation');

/** `grew by 1,200 tokens` */
export function movement(account: SizeAccount): string {
  const tokens = account.delta_tokens;
  if (!mayHideGrowth(account)) return tokens === 0 ? 'did not grow' : movedBy(tokens);
  if (!hasLargeRecount(account)) return tokens === 0 ? 'shows no growth' : movedBy(tokens);
  return tokens === 0 ? 'may or may not have grown' : `${movedBy(tokens)} in what can be compared`;
}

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
  ...new Set([before, after].flatMap((side) => side.pending_servers ?? [])),
];

const REASONS: Record<Exclude<RecountReason, 'tokenizer'>, string> = {
  not_recorded: 'what a transcript does not record',
  conversation: 'conversation that cannot be told from the boot',
  compaction: 'what a compaction drops or adds',
  pending_servers: 'servers that were still connecting',
  estimate: 'one size being an estimate',
  environment: 'the date and git status',
};

/** Says by how much the two sizes differ beyond the causes, and why. `model` is the later boot's, already escaped. */
export function recountSentence({ recount_tokens, recount_reasons }: SizeAccount, model: string): string {
  const reasons = recount_reasons.map((reason) =>
    reason === 'tokenizer' ? `the tokenizer of ${model}` : REASONS[reason],
  );
  if (recount_reasons.every((reason) => reason === 'environment'))
    reasons.unshift('calibration', 'API overhead');
  const why = [reasons.slice(0, -1).join(', '), reasons.at(-1)].filter(Boolean).join(' and ');
  return `Counted differently: ${delta(recount_tokens)} token${Math.abs(recount_tokens) === 1 ? '' : 's'} from ${why}.`;
}
