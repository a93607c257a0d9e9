import { hash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import MarkdownIt, { type Token } from 'markdown-it';
import { shortName } from '../../model/names.js';
import { matchesOf } from './lines.js';

export interface Heading {
  at: number;
  level: number;
  title: string;
}

const PARSERS = {
  document: new MarkdownIt('commonmark'),
  // Prompts set off examples with tags, and CommonMark would read a heading after one as HTML.
  prompt: new MarkdownIt('commonmark', { html: false }),
};

/** The parser needs about a kilobyte a line, so the last section takes all lines after these. */
const MAX_LINES = 50_000;
const MAX_TITLE_LENGTH = 100;

type Dialect = keyof typeof PARSERS;

/** Most texts are the same in every boot. They are known by digest, so that this holds none of them. */
const known = new LRUCache<string, readonly Heading[]>({
  maxSize: 20_000,
  sizeCalculation: (headings) => headings.length + 1,
});

/** The headings of a Markdown text, less those inside a quote or a list. */
export function headingsOf(text: string, dialect: Dialect): readonly Heading[] {
  const key = dialect + hash('sha256', text, 'base64');
  const headings = known.get(key) ?? parseHeadings(text, dialect);
  known.set(key, headings);
  return headings;
}

function parseHeadings(text: string, dialect: Dialect): Heading[] {
  const breaks = matchesOf(text, /\r\n?|\n/g, MAX_LINES);
  const lineStarts = [0, ...breaks.map((match) => match.index + match[0].length)];
  const source = text.slice(0, lineStarts[MAX_LINES]).replace(/^\uFEFF/, '');

  const parser = PARSERS[dialect];
  const tokens: Token[] = [];
  parser.block.parse(source.replace(/\r\n?/g, '\n'), parser, {}, tokens);
  return tokens.flatMap(({ type, level, tag, map }, index) => {
    if (type !== 'heading_open' || level > 0 || !map) return [];
    const title = (tokens[index + 1]?.content ?? '').replace(/\s+/g, ' ') || '(untitled)';
    return { at: lineStarts[map[0]] ?? 0, level: Number(tag[1]), title: shortName(title, MAX_TITLE_LENGTH) };
  });
}
