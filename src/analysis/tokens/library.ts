import { createRequire } from 'node:module';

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
