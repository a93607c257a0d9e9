import { readFileSync } from 'node:fs';
import { brotliDecompressSync } from 'node:zlib';
import type { Tokenizer } from '../../model/boot.js';

// Reads the weights with which Claude's tokens are estimated. The programs in fit/ make them.

/** Claude tokens under each tokenizer, unrounded. Which one applies may not be known until the usage is. */
export type Estimate = Record<Tokenizer, number>;

export const TOKENIZERS: readonly Tokenizer[] = ['claude-4.6', 'claude-4.7'];

export const byTokenizer = <T>(make: (tokenizer: Tokenizer) => T): Record<Tokenizer, T> => ({
  'claude-4.6': make('claude-4.6'),
  'claude-4.7': make('claude-4.7'),
});

/** The fitted numbers of one Claude tokenizer. See features.ts for what a slot and a joint are. */
export interface Weights {
  /** In steps of `SLOT_STEP` tokens. */
  slots: Int8Array;
  /** In steps of `JOINT_STEP` tokens. A joint that is absent costs nothing. */
  joints: Map<string, number>;
}

export const SLOT_STEP = 1 / 4;
export const JOINT_STEP = 1 / 512;

export const weightFiles = (tokenizer: Tokenizer) => ({
  slots: new URL(`weights/${tokenizer}.slots.br`, import.meta.url),
  joints: new URL(`weights/${tokenizer}.joints.br`, import.meta.url),
});

export function readWeights(tokenizer: Tokenizer): Weights {
  const files = weightFiles(tokenizer);
  const read = (file: URL) => brotliDecompressSync(readFileSync(file));
  return {
    slots: new Int8Array(read(files.slots)),
    joints: new Map(JSON.parse(read(files.joints).toString()) as [string, number][]),
  };
}
