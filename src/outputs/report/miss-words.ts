import { count, plural, usd } from '../../base/numbers.js';
import { sum } from '../../base/sums.js';
import { occasionOf, type MissOccasion, type MissReason } from '../../model/miss-occasion.js';
import { serverTitle } from '../../model/names.js';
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
  return setting ?? `${CAUSE_WORDS[cause]} ${cause === 'mcp_server' ? serverTitle(name) : name}`;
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

/** What a group's requests cost, and would have cost. It has two replays if it used both lifetimes. */
function lifetimeCosts([replay, other]: [LifetimeReplay, ...LifetimeReplay[]]): string {
  const used = LIFETIME_WORDS[replay.lifetime];
  const unused = LIFETIME_WORDS[replay.other_lifetime];
  if (!other)
    return `cost ${usd(replay.cost_usd)} on the ${used} cache and would have cost ${usd(replay.other_cost_usd)} on the ${unused} one`;
  return (
    `cost ${usd(replay.cost_usd + other.cost_usd)}, with ${count(replay.requests)} of them on the ${used} cache and the rest on the ${unused} one. ` +
    `All on the ${used} cache would have cost ${usd(replay.cost_usd + other.other_cost_usd)}, ` +
    `and all on the ${unused} one ${usd(replay.other_cost_usd + other.cost_usd)}`
  );
}

function lifetimeAdvice(advised: LifetimeReplay | undefined): string {
  if (!advised) return 'No change is advised.';
  const { agents, other_lifetime, cost_usd, other_cost_usd } = advised;
  return `To save ${usd(cost_usd - other_cost_usd)}, set "${LIFETIME_SETTINGS[agents]}": "${other_lifetime}" in Claude Code's settings.json.`;
}

/** What the other cache lifetime would have cost, and what to do: one line for the main agent, and one for subagents. */
export const lifetimeLines = (replays: LifetimeReplay[]): string[] =>
  (['main', 'subagents'] as const).flatMap((agents) => {
    const own = replays.filter((replay) => replay.agents === agents);
    const [first, ...others] = own;
    if (!first) return [];
    const requests = plural(sum(own.map((replay) => replay.requests)), 'request');
    const pauses = plural(sum(own.map((replay) => replay.pauses)), 'pause');
    return (
      `${agents === 'main' ? 'Main agent' : 'Subagents'}: ${requests}, with ${pauses} of 5 to 60 minutes, ` +
      `${lifetimeCosts([first, ...others])}. ${lifetimeAdvice(own.find((replay) => replay.is_advised))}`
    );
  });
