import { createRequire } from 'node:module';
import { LRUCache } from 'lru-cache';
import type { TokenTable } from './token-table.js';

// Byte-pair encoding (BPE) turns a piece of text into tokens by merging neighbours, starting from single
// bytes. This runs the library's BPE on our own compact vocabulary, and merges very long pieces a window at a
// time.

export interface MergeNode {
  token: string;
  next: MergeNode;
  /** Breaks ties between equal merges, from the left. */
  bias: number;
  score?: number;
}

/** What we use of @huggingface/tokenizers, whose own declarations do not resolve under `nodenext`. */
interface Library {
  SplitPreTokenizer: new (config: object) => { pattern: RegExp };
  ByteLevelPreTokenizer: new (config: object) => { pre_tokenize_text(text: string): string[] };
  BPE: new (config: object) => {
    max_length_to_cache: number;
    add_node: (queue: { push(node: MergeNode): void }, node: MergeNode) => void;
    bpe(bytes: string): string[];
  };
}

export const { BPE, ByteLevelPreTokenizer, SplitPreTokenizer } = createRequire(import.meta.url)(
  '@huggingface/tokenizers',
) as Library;

const WINDOW_BYTES = 2048;
/** Four times the longest token: text beyond a window does not change the merges this far back. */
const MARGIN_BYTES = 512;
const REMEMBERED_WINDOWS = 64;

/** The library's BPE, from text in the byte-level alphabet to token ids. */
export function createBpe(table: TokenTable, leftLengths: Uint8Array): (bytes: string) => number[] {
  const model = new BPE({ vocab: {}, merges: [] });
  model.max_length_to_cache = 0;
  // A merge's rank is the id of the token that it makes, so the library need not hold a table of them.
  model.add_node = (queue, node) => {
    const id = table.idOf(node.token + node.next.token);
    if (id === undefined || leftLengths[id] !== node.token.length) return;
    node.score = id + node.bias;
    queue.push(node);
  };
  if (model.bpe('the').length !== 1) throw new Error('this @huggingface/tokenizers merges in another way');
  const idsOf = (tokens: string[]) => tokens.map((token) => table.idOf(token) ?? 0);

  /** The tokens that end before the window's margin. */
  function settle(window: string) {
    let length = 0;
    const tokens: string[] = [];
    for (const token of model.bpe(window)) {
      if (length + token.length > WINDOW_BYTES - MARGIN_BYTES) break;
      tokens.push(token);
      length += token.length;
    }
    return { ids: idsOf(tokens), length };
  }

  /** Time and memory stay linear in a long piece, and one that repeats itself is merged only once. */
  function mergeByWindow(bytes: string): number[] {
    const windows = new LRUCache<string, ReturnType<typeof settle>>({
      max: REMEMBERED_WINDOWS,
      memoMethod: settle,
    });
    const ids: number[] = [];
    let start = 0;
    while (bytes.length - start > WINDOW_BYTES) {
      const settled = windows.memo(bytes.slice(start, start + WINDOW_BYTES));
      ids.push(...settled.ids);
      start += settled.length;
    }
    return ids.concat(idsOf(model.bpe(bytes.slice(start))));
  }

  return (bytes) => {
    if (bytes.length > WINDOW_BYTES) return mergeByWindow(bytes);
    // A piece that is itself a token always merges into that token, so the merging can be skipped.
    const id = table.idOf(bytes);
    return id === undefined ? idsOf(model.bpe(bytes)) : [id];
  };
}
