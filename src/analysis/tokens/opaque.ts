import { isObject, stringOf } from '../../base/json.js';
import type { Block, Tool } from '../../wire/request.js';
import { imageSize, type ImageSize } from './image-size.js';
import { byTokenizer, type Estimate } from './weights.js';

// Estimates the tokens of what the model reads but we cannot count as text: images, PDFs and the server's own
// tools.

export interface Guess {
  estimate: Estimate;
  /** `image` follows from a known size. A `guess` may be out by a factor of two or more. */
  basis: 'image' | 'guess';
}

const PATCH_PIXELS = 28;
/** The API shrinks an image to fit these. They changed with the same models as the tokenizer. */
const IMAGE_LIMITS = {
  'claude-4.6': { edgePixels: 1568, tokens: 1568 },
  'claude-4.7': { edgePixels: 2576, tokens: 4784 },
};
const UNSEEN_IMAGE_TOKENS = 1500;
const PAGE_TOKENS = 2300;
/** The size assumed for a page, when a PDF's list of pages is compressed and cannot be counted. */
const PAGE_BYTES = 50_000;
/** From Anthropic's pricing page, but for web search, which is from a recorded reply. */
const SERVER_TOOL_TOKENS = new Map([
  ['bash', 245],
  ['text_editor', 700],
  ['computer', 1200],
  ['web_search', 1700],
]);
const OTHER_SERVER_TOOL_TOKENS = 500;
const CHARS_A_TOKEN = 4;

const guess = (tokens: number): Guess => ({ estimate: byTokenizer(() => tokens), basis: 'guess' });

export function guessServerTool(tool: Tool): Guess {
  const kind = stringOf(tool.type)?.replace(/_\d{8}$/, '') ?? '';
  return guess(SERVER_TOOL_TOKENS.get(kind) ?? OTHER_SERVER_TOOL_TOKENS);
}

/** A block that the model reads as something other than text that we have. */
export function guessBlock(block: Block): Guess {
  const data = isObject(block.source) ? stringOf(block.source.data) : undefined;
  const bytes = Buffer.from(data ?? '', 'base64');
  if (block.type === 'document') return guess(pagesOf(bytes) * PAGE_TOKENS);
  if (block.type !== 'image') return guess(JSON.stringify(block).length / CHARS_A_TOKEN);
  const size = imageSize(bytes);
  if (!size || size.includes(0)) return guess(UNSEEN_IMAGE_TOKENS);
  return { estimate: byTokenizer((tokenizer) => imageTokens(size, IMAGE_LIMITS[tokenizer])), basis: 'image' };
}

function imageTokens([width, height]: ImageSize, limits: { edgePixels: number; tokens: number }): number {
  const scale = Math.min(1, limits.edgePixels / Math.max(width, height));
  const patches = (pixels: number) => Math.ceil((pixels * scale) / PATCH_PIXELS);
  return Math.min(limits.tokens, patches(width) * patches(height));
}

function pagesOf(pdf: Buffer): number {
  let listed = 0;
  for (let at = pdf.indexOf('/Type'); at >= 0; at = pdf.indexOf('/Type', at + 1)) {
    if (/^Type\s{0,2}\/Page\b/.test(pdf.toString('latin1', at + 1, at + 13))) listed++;
  }
  return listed || Math.max(1, Math.round(pdf.length / PAGE_BYTES));
}
