import { createBpe, ByteLevelPreTokenizer, SplitPreTokenizer } from './bpe.js';
import { createTokenTable } from './token-table.js';
import type { PackedVocabulary } from './vocabulary.js';

/**
 * The Qwen3 tokenizer. It cuts a text into pieces, which are roughly words, and then turns each piece into
 * tokens. The two steps are separate here, so that a caller can cache the costly second one.
 */
export interface Qwen {
  /** How many tokens there are. */
  size: number;
  /** A token in the byte-level alphabet. */
  tokenOf(id: number): string;
  /** The pre-tokenizer's pieces of a text, in NFC, a batch at a time. No token spans two pieces. */
  pieces(text: string): Iterable<string[]>;
  /** The token ids of one piece. */
  ids(piece: string): number[];
}

const SHORT_CHARS = 512;

/** Putting combining marks in order takes quadratic time, so a run far beyond any script's is done in parts. */
const normalised = (text: string) =>
  text
    .split(/(\p{M}{512})/u)
    .map((part) => part.normalize())
    .join('');

export function createQwen(vocabulary: PackedVocabulary): Qwen {
  const { pattern, addedTokens, leftLengths } = vocabulary;
  const table = createTokenTable(vocabulary.tokens);
  const addedIds = new Map(addedTokens.map((token, index) => [token, table.size + index]));
  const added = new RegExp(`(${addedTokens.map((token) => token.replaceAll('|', '\\|')).join('|')})`);
  const piece = new SplitPreTokenizer({ pattern: { Regex: pattern } }).pattern;
  const byteLevel = new ByteLevelPreTokenizer({ use_regex: false });
  const bpe = createBpe(table, Uint8Array.from(leftLengths));
  // The byte-level alphabet spells printable ASCII as itself, but for the space.
  const bytesOf = (text: string) =>
    /^[ -~]*$/.test(text) ? text.replaceAll(' ', 'Ġ') : byteLevel.pre_tokenize_text(text).join('');

  function* plainBatchesOf(text: string) {
    for (const stretch of stretchesOf(text)) yield normalised(stretch).match(piece) ?? [];
  }

  function* batchesOf(text: string) {
    let start = 0;
    for (const { index, 0: token } of text.matchAll(new RegExp(added, 'g'))) {
      if (index > start) yield* plainBatchesOf(text.slice(start, index));
      yield [token];
      start = index + token.length;
    }
    yield* plainBatchesOf(text.slice(start));
  }

  return {
    size: table.size + addedTokens.length,
    tokenOf: (id) => (id < table.size ? table.tokenOf(id) : (addedTokens[id - table.size] ?? '')),
    pieces(text) {
      const isPlain = text.length < SHORT_CHARS && !added.test(text);
      return isPlain ? [text.normalize().match(piece) ?? []] : batchesOf(text);
    },
    ids(text) {
      const addedId = addedIds.get(text);
      return addedId === undefined ? bpe(bytesOf(text)) : [addedId];
    },
  };
}

const USUAL_CHARS = 1 << 16;
/** The pre-tokenizer's expression overflows V8's stack on a run a few times this long. */
const MOST_CHARS = 1 << 20;

/** Places where one piece always ends and the next begins, whatever stands around them. */
const SURE_BOUNDARY = /(?<=[^\s\u0085])[ \d]|(?<=\n)[^\s\u0085]/;

/**
 * Cuts a text into stretches that can be pre-tokenized apart, so that a huge one is never held as pieces all at
 * once. Only an unbroken run of over a million characters forces a cut that can change the count.
 */
export function* stretchesOf(text: string): Generator<string> {
  let start = 0;
  while (text.length - start > USUAL_CHARS) {
    const found = text.slice(start + USUAL_CHARS, start + MOST_CHARS).search(SURE_BOUNDARY);
    let end = start + (found < 0 ? MOST_CHARS : USUAL_CHARS + found);
    if ((text.codePointAt(end - 1) ?? 0) > 0xffff) end += 1;
    yield text.slice(start, end);
    start = end;
  }
  yield text.slice(start);
}
