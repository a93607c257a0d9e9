import { isObject } from '../../base/json.js';
import { plainModelName } from '../../model/model-name.js';
import type { Model } from '../../model/models.js';
import type { MessagesRequest } from '../../wire/request.js';

// Estimates the tokens that the API adds to a request: a preamble that explains tools to the model, and the
// "frames", which are the markers around the system prompt and each message.

/** What of a request decides the tokens that the API adds to it. */
export interface Framing {
  tools: 'none' | 'offered' | 'forced';
  defersTools: boolean;
  messages: number;
  hasSmallFrames: boolean;
  /** Whether thinking has a budget, as opposed to being adaptive or off. */
  hasThinkingBudget: boolean;
}

/** What a recorded Claude Code boot has beyond its text, its tools and the documented preamble. */
const BOOT_FRAME_TOKENS = 39;
const SMALL_FRAMES = { models: /^claude-(?:haiku-4-5|sonnet-4-[56])$/, tokens: 10 };
const BARE_FRAME_TOKENS = 7;
/** A rough figure for each message after the first. A boot has none. */
const TURN_FRAME_TOKENS = 4;
const DEFERRAL_TOKENS = 93;
/** Inferred from recorded boots of the 4.5 models. The later ones think only adaptively. */
const THINKING_BUDGET_TOKENS = { 'claude-4.6': 170, 'claude-4.7': 0 };

export function framingOf({
  model,
  tools,
  tool_choice: choice,
  messages,
  thinking,
}: MessagesRequest): Framing {
  const isForced = isObject(choice) && (choice.type === 'any' || choice.type === 'tool');
  const toolUse = isForced ? 'forced' : 'offered';
  return {
    tools: tools?.length ? toolUse : 'none',
    defersTools: tools?.some((tool) => tool.defer_loading === true) ?? false,
    messages: messages.filter(({ role }) => role !== 'system').length,
    hasSmallFrames: SMALL_FRAMES.models.test(plainModelName(model)),
    hasThinkingBudget: isObject(thinking) && thinking.type === 'enabled',
  };
}

export function overheadTokens(framing: Framing, model: Model): number {
  const { tools, defersTools, messages, hasSmallFrames, hasThinkingBudget } = framing;
  const turns = Math.max(0, messages - 1) * TURN_FRAME_TOKENS;
  if (tools === 'none') return BARE_FRAME_TOKENS + turns;
  const preamble = tools === 'forced' ? model.forcedPreambleTokens : model.preambleTokens;
  const thinking = hasThinkingBudget ? THINKING_BUDGET_TOKENS[model.tokenizer] : 0;
  const frames = hasSmallFrames ? SMALL_FRAMES.tokens : BOOT_FRAME_TOKENS;
  return preamble + frames + turns + thinking + (defersTools ? DEFERRAL_TOKENS : 0);
}
