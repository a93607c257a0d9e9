import { once } from '../base/once.js';
import type { Boot, Tokenizer } from './boot.js';
import { plainModelName } from './model-name.js';

export interface Model {
  tokenizer: Tokenizer;
  /** The hidden prompt that the API adds to a request with tools. */
  preambleTokens: number;
  /** The same when `tool_choice` forces a call. */
  forcedPreambleTokens: number;
}

const older = (preambleTokens: number, forcedPreambleTokens: number): Model => ({
  tokenizer: 'claude-4.6',
  preambleTokens,
  forcedPreambleTokens,
});
const newer = (...tokens: [number, number]): Model => ({ ...older(...tokens), tokenizer: 'claude-4.7' });

/** For a model that we do not know: the latest one with each tokenizer. */
export const LATEST_MODELS: Record<Tokenizer, Model> = {
  'claude-4.6': older(497, 589),
  'claude-4.7': newer(286, 406),
};

/** Preambles are those of Anthropic's tool-use pricing table. Fable 5 was seen to match Opus 4.8. */
const MODELS: [names: string[], Model][] = [
  [['opus-3'], older(530, 281)],
  [['sonnet-3'], older(159, 235)],
  [['haiku-3', 'haiku-3-5'], older(264, 355)],
  [['sonnet-3-5', 'sonnet-3-7'], older(346, 313)],
  [['opus-4', 'opus-4-1', 'sonnet-4'], older(313, 315)],
  [['opus-4-5', 'sonnet-4-5', 'haiku-4-5'], older(496, 588)],
  [['opus-4-6', 'sonnet-4-6'], LATEST_MODELS['claude-4.6']],
  [['opus-4-7'], newer(675, 804)],
  [['opus-4-8', 'fable-5', 'mythos-5'], newer(290, 410)],
  [['sonnet-5'], newer(354, 474)],
  [['opus-5', 'opus-5-5', 'sonnet-5-5', 'haiku-5-5'], LATEST_MODELS['claude-4.7']],
  [['fable-5-1', 'fable-5-2', 'mythos-5-1', 'mythos-5-2'], LATEST_MODELS['claude-4.7']],
];

const BY_NAME = new Map(MODELS.flatMap(([names, model]) => names.map((name) => [`claude-${name}`, model])));

/** What we know of a model, under any provider's name for it. */
export const modelOf = (name: string): Model | undefined => BY_NAME.get(plainModelName(name));

const releaseOrder = once(() => new Intl.Collator('en', { numeric: true }));

/** Orders two releases of the client, as `sort` takes it. One that is unknown comes last. */
export const compareReleases = (a: string, b: string): number => releaseOrder().compare(a, b);

/** The API gives these the long window, but the client uses it only when the model's name has `[1m]`. */
const LONG_WINDOW_ON_REQUEST = new Set(['claude-sonnet-4-6', 'claude-opus-4-6']);

/** Behind a base URL, these releases and those between them treat every model in that way. */
const CAUTIOUS_RELEASES = ['2.1.200', '2.1.282'] as const;

/** Whether the client keeps to 200,000 tokens unless the user asks for more. */
export function hasShortWindow(model: string, boot?: Pick<Boot, 'client_version' | 'source'>): boolean {
  if (LONG_WINDOW_ON_REQUEST.has(plainModelName(model))) return true;
  if (boot?.source !== 'proxy') return false;
  const [first, last] = CAUTIOUS_RELEASES;
  return compareReleases(boot.client_version, first) >= 0 && compareReleases(boot.client_version, last) <= 0;
}
