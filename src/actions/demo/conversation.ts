// Makes up one conversation of a demo project: its requests, its tool calls and the usage of each reply.
import { randomUUID } from 'node:crypto';
import { splitRequest } from '../../analysis/split/split.js';
import { calibrate } from '../../analysis/tokens/calibrate.js';
import type { Counter } from '../../analysis/tokens/counter.js';
import type { Tokens } from '../../model/usage.js';
import type { Block, Headers, MessagesRequest } from '../../wire/request.js';
import { prose } from './prose.js';
import type { Random } from './random.js';
import { bootRequest, demoHeaders, textBlock } from './request.js';
import type { Workspace } from './workspace.js';

export interface DemoCall {
  id: string;
  name: string;
  input: Record<string, string>;
}

/** A request, and what the made-up model makes of it. The last turn calls nothing. */
export interface DemoTurn {
  request: MessagesRequest;
  headers: Headers;
  tokens: Tokens;
  call?: DemoCall;
  /** Since the conversation began. */
  minutes: number;
}

/** The made-up server counts a little more than the estimator, so that calibration has work to do. */
const SERVER_OVER_ESTIMATE = 1.006;
const UNCACHED_TOKENS = 3;

/** A mishap is what spoils the cache. One conversation in so many has one, this many turns before its end. */
const MISHAP_ODDS = 3;
const MISHAP_TURNS_LEFT = 2;
const BREAK_MINUTES = 25;

export const callBlock = (call: DemoCall): Block => ({ type: 'tool_use', ...call });

function callOf(habit: string, id: string): DemoCall {
  const [kind, name = ''] = habit.split('/');
  if (kind === 'skill') return { id, name: 'Skill', input: { skill: name } };
  if (kind === 'agent') return { id, name: 'Agent', input: { subagent_type: name } };
  return { id, name: habit, input: {} };
}

function withResult(request: MessagesRequest, call: DemoCall): MessagesRequest {
  const result = { type: 'tool_result', tool_use_id: call.id, content: [textBlock('Done.')] };
  const exchange = [
    { role: 'assistant', content: [callBlock(call)] },
    { role: 'user', content: [result] },
  ];
  return { ...request, messages: [...request.messages, ...exchange] };
}

/** A server that starts again, and describes a tool a little differently. */
function withRestartedServer(request: MessagesRequest, server: string): MessagesRequest {
  const first = request.tools?.find(({ name }) => String(name).startsWith(`mcp__${server}__`));
  const reworded = { ...first, description: `${String(first?.description)} Synced just now.` };
  return { ...request, tools: request.tools?.map((tool) => (tool === first ? reworded : tool)) };
}

/**
 * A boot on a cold cache, then turns that each read what the one before wrote to it, unless a mishap spoils
 * the cache. A live conversation has no time for a break.
 */
export function conversation(
  workspace: Workspace,
  counter: Counter,
  random: Random,
  isLive = false,
): DemoTurn[] {
  const headers = demoHeaders(workspace, randomUUID());
  let request = bootRequest(workspace, prose('prompt', random.between(1, 400)));
  const estimate = calibrate(counter.count(splitRequest(request).rows, request), null, 'weighted');
  let cached = 0;
  let added = Math.round(estimate.estimated_total * SERVER_OVER_ESTIMATE) - UNCACHED_TOKENS;

  const mishap = random.between(1, MISHAP_ODDS) === 1 ? random.pick(workspace.mishaps) : 'none';
  const turns: DemoTurn[] = [];
  for (let left = random.between(4, 9), minutes = 0; left >= 0; left--, minutes++) {
    if (left === MISHAP_TURNS_LEFT && mishap !== 'none' && !(isLive && mishap === 'break')) {
      if (mishap === 'break') minutes += BREAK_MINUTES;
      else request = withRestartedServer(request, mishap);
      // The cache is lost, so all of the prefix is written again.
      added += cached;
      cached = 0;
    }
    const call = left > 0 ? callOf(random.pick(workspace.habits), `toolu_demo_${left}`) : undefined;
    const tokens = {
      input: UNCACHED_TOKENS,
      output: random.between(60, 700),
      cache_read: cached,
      cache_write_5m: added,
      cache_write_1h: 0,
    };
    turns.push({ request, headers, tokens, call, minutes });
    if (call) request = withResult(request, call);
    cached += added;
    added = tokens.output + random.between(100, 2500);
  }
  return turns;
}
