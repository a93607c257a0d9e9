import { isObject } from '../../base/json.js';
import type { Model } from '../../model/models.js';
import type { MessagesRequest } from '../../wire/request.js';

/** What of a request decides the tokens that the API adds to it. */
export interface Framing {
  tools: 'none' | 'offered' | 'forced';
  defersTools: boolean;
  messages: number;
}

/** What a recorded Claude Code boot has beyond its text, its tools and the documented preamble. */
const BOOT_FRAME_TOKENS = 39;
const BARE_FRAME_TOKENS = 7;
/** A rough figure for each message after the first. A boot has none. */
const TURN_FRAME_TOKENS = 4;
const DEFERRAL_TOKENS = 93;

export function framingOf({ tools, tool_choice: choice, messages }: MessagesRequest): Framing {
  const isForced = isObject(choice) && (choice.type === 'any' || choice.type === 'tool');
  return {
    tools: !tools?.length ? 'none' : isForced ? 'forced' : 'offered',
    defersTools: tools?.some((tool) => tool.defer_loading === true) ?? false,
    messages: messages.filter(({ role }) => role !== 'system').length,
  };
}

export function overheadTokens({ tools, defersTools, messages }: Framing, model: Model): number {
  const turns = Math.max(0, messages - 1) * TURN_FRAME_TOKENS;
  if (tools === 'none') return BARE_FRAME_TOKENS + turns;
  const preamble = tools === 'forced' ? model.forcedPreambleTokens : model.preambleTokens;
  return preamble + BOOT_FRAME_TOKENS + turns + (defersTools ? DEFERRAL_TOKENS : 0);
}
