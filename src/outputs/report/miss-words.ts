import { count, plural, usd } from '../../base/numbers.js';
import { sum } from '../../base/sums.js';
import { occasionOf, type MissOccasion, type MissReason } from '../../model/miss-occasion.js';
import type { MissCause } from '../../model/observation.js';
import type { CauseOfMisses, LifetimeReplay } from '../../model/turn.js';

// The words for cache misses. The page and the status line use them too, so nothing here may need Node or be slow to load.

const CAUSE_WORDS: Record<MissCause, string> = {
  mcp_server: 'MCP server',
  tool: 'tool',
  system_prompt: 'system prompt',
  memory_file: 'memory file',
  skill: 'skill',
  agent: 'agent',
  hook: 'hook',
  model: 'switch to',
  settings: 'setting',
  client_release: 'switch to Claude Code',
  resume: 'resumed session',
  expired: 'expired',
  compaction: 'compaction',
  conversation: 'changed conversation',
  unknown: 'unknown cause',
};

/** For a miss that names no component. */
const CHANGE_WORDS: Partial<Record<MissCause, string>> = {
  tool: 'changed tools',
  system_prompt: 'changed system prompt',
  model: 'switch of model or speed',
};

const OCCASION_WORDS: Record<MissOccasion, string> = {
  resume: 'at a resume',
  'first tool search': 'at the first tool search',
  'cleared tool results': 'as tool results were cleared',
  'Remote Control': 'as Remote Control connected',
  'switch of mode': 'at a switch of mode',
};

const SETTING_WORDS = new Map([
  ['speed', 'switch of fast mode'],
  ['output_config', 'change of effort or output format'],
]);

/** `MCP server tides`, `switch to claude-opus-5`, `changed system prompt at a resume`, `expired` */
export function missPhrase(miss: MissReason): string {
  const { cause, name } = miss;
  const change = CHANGE_WORDS[cause] ?? CAUSE_WORDS[cause];
  if (name === '') return change;
  const occasion = occasionOf(miss);
  if (occasion) return `${change} ${OCCASION_WORDS[occasion]}`;
  const setting = cause === 'settings' ? SETTING_WORDS.get(name) : undefined;
  return setting ?? `${CAUSE_WORDS[cause]} ${name}`;
}

/** `1 cache miss`, `12 cache misses` */
export const missCount = (misses: number): string =>
  `${count(misses)} cache ${misses === 1 ? 'miss' : 'misses'}`;

/** One sentence on a period's misses, given dearest first. Undefined if there were none. */
export function missLine(causes: CauseOfMisses[]): string | undefined {
  const [dearest] = causes;
  if (!dearest) return undefined;
  const total = (field: 'misses' | 'missed_tokens' | 'cost_usd') =>
    sum(causes.map((cause) => cause[field] ?? 0));
  const toll =
    dearest.cost_usd === null
      ? `sent ${plural(total('missed_tokens'), 'token')} again`
      : `cost ${usd(total('cost_usd'))}`;
  const cause = dearest.cause === 'unknown' ? 'unknown' : missPhrase(dearest);
  return `${missCount(total('misses'))} ${toll} (${causes.length > 1 ? 'top cause' : 'cause'}: ${cause}).`;
}

const LIFETIME_WORDS = { '5m': '5-minute', '1h': '1-hour' };
const LIFETIME_SETTINGS = { main: 'promptCacheTtl', subagents: 'subagentPromptCacheTtl' };

/** What the other cache lifetime would have cost, and what to do about it. */
export function lifetimeLine(replay: LifetimeReplay): string {
  const { agents, lifetime, other_lifetime, requests, pauses, cost_usd, other_cost_usd } = replay;
  const advice = replay.is_advised
    ? `To save ${usd(cost_usd - other_cost_usd)}, set "${LIFETIME_SETTINGS[agents]}": "${other_lifetime}" in Claude Code's settings.json.`
    : 'No change is advised.';
  return (
    `${agents === 'main' ? 'Main agent' : 'Subagents'}: ${plural(requests, 'request')}, with ${plural(pauses, 'pause')} of 5 to 60 minutes, ` +
    `cost ${usd(cost_usd)} on the ${LIFETIME_WORDS[lifetime]} cache and would have cost ${usd(other_cost_usd)} on the ` +
    `${LIFETIME_WORDS[other_lifetime]} one. ${advice}`
  );
}
