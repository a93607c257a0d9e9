import type { MissOccasion, MissReason } from '../../model/miss-occasion.js';
import type { DiagnosedCause } from '../../wire/diagnostics.js';
import type { Message } from '../../wire/request.js';
import { innerBlocks } from '../split/blocks.js';

// Explains a cache miss where comparing the two requests does not. It goes by the API's diagnosis and by signs,
// which are events between the two requests. docs/cache.md gives the evidence for each sign.

/** An occasion, or a change of the effort level or of fast mode. */
export type MissSign = MissOccasion | 'effort' | 'speed';

/** The signs that break the cache, and so explain a miss by themselves. The first that is there counts. */
const REASONS_BY_SIGN = new Map<MissSign, MissReason>([
  ['first tool search', { cause: 'tool', name: 'first tool search' }],
  ['speed', { cause: 'settings', name: 'speed' }],
  // The name is that of the request's field, so that the miss is the same one through the proxy.
  ['effort', { cause: 'settings', name: 'output_config' }],
  ['resume', { cause: 'resume', name: '' }],
  ['cleared tool results', { cause: 'conversation', name: 'cleared tool results' }],
]);

/**
 * The occasions that can change each part of the prompt. Remote Control and a switch of mode are only here: the
 * cache often outlasts them, so they are named only when the API says that something did change.
 */
const OCCASIONS_BY_CAUSE: Record<DiagnosedCause, MissOccasion[]> = {
  model: [],
  tool: ['first tool search', 'resume', 'Remote Control', 'switch of mode'],
  system_prompt: ['resume', 'Remote Control', 'switch of mode'],
  conversation: ['cleared tool results', 'resume'],
};

export function reasonBySigns(signs: MissSign[], diagnosed?: DiagnosedCause): MissReason | undefined {
  if (!diagnosed) return [...REASONS_BY_SIGN].find(([sign]) => signs.includes(sign))?.[1];
  // The API reports a change of speed as a change of model.
  if (diagnosed === 'model' && signs.includes('speed')) return REASONS_BY_SIGN.get('speed');
  const occasion = OCCASIONS_BY_CAUSE[diagnosed].find((sign) => signs.includes(sign));
  return { cause: diagnosed, name: occasion ?? '' };
}

/** Whether a tool search in these messages has loaded a deferred tool. */
export const loadsDeferredTool = (messages: Message[]): boolean =>
  messages.some(
    ({ content }) =>
      typeof content !== 'string' &&
      content.some((block) => innerBlocks(block).some(({ type }) => type === 'tool_reference')),
  );
