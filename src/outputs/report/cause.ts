import { plural } from '../../base/numbers.js';
import type { CauseKind } from '../../model/diff/cause.js';
import type { CauseTotal, Diff, Side } from '../../model/diff/diff.js';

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
  not_recorded: 'text that is not recorded',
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
  if (cause.kind === 'server_side') return `${cause.delta_tokens > 0 ? 'growth' : 'a cut'} on ${title}`;
  if (cause.kind === 'model') return `switch to ${title}`;
  if (cause.kind === 'tool_search') return `${title} turned ${cause.delta_tokens > 0 ? 'off' : 'on'}`;
  if (cause.kind === 'trim') return `${title} ${cause.change === 'removed' ? 'undone' : 'applied'}`;
  return `${title} ${cause.change}`;
}

/** `grew by 1,200 tokens` */
export function movement(deltaTokens: number): string {
  if (deltaTokens === 0) return 'did not grow';
  return `${deltaTokens > 0 ? 'grew' : 'shrank'} by ${plural(Math.abs(deltaTokens), 'token')}`;
}

/** Whether the boot was read from its request itself. */
export const isExact = ({ fidelity }: Side): boolean => fidelity !== 'partial' && fidelity !== 'rebuilt';

export const pendingIn = ({ before, after }: Diff): string[] => [
  ...new Set([before, after].flatMap((side) => side.pending_servers ?? [])),
];

/** Why the two totals differ by more than the changes. */
export function recountReason(diff: Diff): string {
  const { before, after } = diff;
  const reasons = [
    ...(before.tokenizer === after.tokenizer ? [] : [`the tokenizer of ${after.profile.model}`]),
    ...(isExact(before) && isExact(after) ? [] : ['what a transcript does not record']),
    ...(pendingIn(diff).length === 0 ? [] : ['servers that were still connecting']),
  ];
  return reasons.join(' and ') || 'calibration and API overhead';
}
