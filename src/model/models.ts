import { compareText } from '../base/text.js';
import type { Boot, Tokenizer } from './boot.js';
import { plainModelName } from './model-name.js';

// What bootgauge knows of each Claude model apart from its price: its tokenizer, its hidden prompt and its window.

export interface Model {
  tokenizer: Tokenizer;
  /** The hidden prompt that the API adds to a request with tools. */
  preambleTokens: number;
  /** The same when `tool_choice` forces a call. */
  forcedPreambleTokens: number;
}

/** For a model that we do not know: the latest one with each tokenizer. */
export const LATEST_MODELS: Record<Tokenizer, Model> = {
  'claude-4.6': { tokenizer: 'claude-4.6', preambleTokens: 497, forcedPreambleTokens: 589 },
  'claude-4.7': { tokenizer: 'claude-4.7', preambleTokens: 286, forcedPreambleTokens: 406 },
};

/** Preambles are those of Anthropic's tool-use pricing table. Fable 5 was seen to match Opus 4.8. */
const MODELS: (Model & { names: string[] })[] = [
  { names: ['opus-3'], tokenizer: 'claude-4.6', preambleTokens: 530, forcedPreambleTokens: 281 },
  { names: ['sonnet-3'], tokenizer: 'claude-4.6', preambleTokens: 159, forcedPreambleTokens: 235 },
  {
    names: ['haiku-3', 'haiku-3-5'],
    tokenizer: 'claude-4.6',
    preambleTokens: 264,
    forcedPreambleTokens: 355,
  },
  {
    names: ['sonnet-3-5', 'sonnet-3-7'],
    tokenizer: 'claude-4.6',
    preambleTokens: 346,
    forcedPreambleTokens: 313,
  },
  {
    names: ['opus-4', 'opus-4-1', 'sonnet-4'],
    tokenizer: 'claude-4.6',
    preambleTokens: 313,
    forcedPreambleTokens: 315,
  },
  {
    names: ['opus-4-5', 'sonnet-4-5', 'haiku-4-5'],
    tokenizer: 'claude-4.6',
    preambleTokens: 496,
    forcedPreambleTokens: 588,
  },
  { names: ['opus-4-6', 'sonnet-4-6'], ...LATEST_MODELS['claude-4.6'] },
  { names: ['opus-4-7'], tokenizer: 'claude-4.7', preambleTokens: 675, forcedPreambleTokens: 804 },
  {
    names: ['opus-4-8', 'fable-5', 'mythos-5'],
    tokenizer: 'claude-4.7',
    preambleTokens: 290,
    forcedPreambleTokens: 410,
  },
  { names: ['sonnet-5'], tokenizer: 'claude-4.7', preambleTokens: 354, forcedPreambleTokens: 474 },
  { names: ['opus-5', 'opus-5-5', 'sonnet-5-5', 'haiku-5-5'], ...LATEST_MODELS['claude-4.7'] },
  { names: ['fable-5-1', 'fable-5-2', 'mythos-5-1', 'mythos-5-2'], ...LATEST_MODELS['claude-4.7'] },
];

const BY_NAME = new Map<string, Model>();
for (const { names, ...model } of MODELS) {
  for (const name of names) BY_NAME.set(`claude-${name}`, model);
}

/** What we know of a model, under any provider's name for it. */
export const modelOf = (name: string): Model | undefined => BY_NAME.get(plainModelName(name));

const withPaddedNumbers = (release: string) => release.replace(/\d+/g, (number) => number.padStart(12, '0'));

/** Orders two releases of the client, as `sort` takes it. One that is unknown comes last. */
export const compareReleases = (a: string, b: string): number =>
  compareText(withPaddedNumbers(a), withPaddedNumbers(b));

/** The API gives these the long window, but the client uses it only when the model's name has `[1m]`. */
const LONG_WINDOW_ON_REQUEST = new Set(['claude-sonnet-4-6', 'claude-opus-4-6']);

/** Behind a base URL, these releases and those between them treat every model in that way. */
const CAUTIOUS_RELEASES = { first: '2.1.200', last: '2.1.282' };

/** Whether the client keeps to 200,000 tokens unless the user asks for more. */
export function hasShortWindow(model: string, boot?: Pick<Boot, 'client_version' | 'source'>): boolean {
  if (LONG_WINDOW_ON_REQUEST.has(plainModelName(model))) return true;
  if (boot?.source !== 'proxy') return false;
  const { first, last } = CAUTIOUS_RELEASES;
  return compareReleases(boot.client_version, first) >= 0 && compareReleases(boot.client_version, last) <= 0;
}
