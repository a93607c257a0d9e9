import { isObject, stringOf } from '../../base/json.js';
import type { Block } from '../../wire/request.js';

/** A block of content. Its `origin` is its place in the request, as a JSON Pointer such as `/system/0`. */
export interface PlacedBlock {
  block: Block;
  origin: string;
}

export interface MessageBlock extends PlacedBlock {
  role: string;
  text: string | undefined;
}

/** The blocks of some content, each with its JSON Pointer. A plain string is one text block. */
export const blocksOf = (content: string | Block[], origin: string): PlacedBlock[] =>
  typeof content === 'string'
    ? [{ block: { type: 'text', text: content }, origin }]
    : content.map((block, index) => ({ block, origin: `${origin}/${index}` }));

export const textOf = (block: Block): string | undefined =>
  (block.type ?? 'text') === 'text' ? stringOf(block.text) : undefined;

/** The blocks inside a tool result. */
export function innerBlocks({ content }: Block): Block[] {
  if (typeof content === 'string') return [{ type: 'text', text: content }];
  return Array.isArray(content) ? content.filter(isObject) : [];
}

export const textsOf = (content: string | Block[]): string[] =>
  typeof content === 'string' ? [content] : content.map(textOf).filter((text) => text !== undefined);
