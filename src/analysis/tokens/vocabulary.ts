import { readFile } from 'node:fs/promises';
import { gunzipSync } from 'node:zlib';

/** Qwen3's tokenizer.json without its repetition: each merge makes one token, and ids follow the merges. */
export interface PackedVocabulary {
  /** The pre-tokenizer's expression, in Oniguruma syntax. */
  pattern: string;
  addedTokens: string[];
  /** In order of id, between spaces: the byte-level alphabet has no space. */
  tokens: string;
  /** By id, the length of the left half of the merge that makes the token; 0 for a single byte. */
  leftLengths: number[];
}

/** The build writes it. The path holds from both src/ and dist/. */
export const VOCABULARY_FILE = new URL('../../../dist/analysis/tokens/qwen3.json.gz', import.meta.url);

export const readVocabulary = async (): Promise<PackedVocabulary> =>
  JSON.parse(gunzipSync(await readFile(VOCABULARY_FILE)).toString()) as PackedVocabulary;
