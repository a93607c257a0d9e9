import { maskCredentials } from '../../model/credentials.js';
import { shortName } from '../../model/names.js';
import { MAX_MATCHES } from './lines.js';

// Finds the headings of a Markdown text, which name the sections of memory files and of the system prompt. A
// full Markdown parser takes quadratic time on some quotes, and a kilobyte for each line. Headings outside
// quotes and lists need only one pass over the lines.

export interface Heading {
  at: number;
  level: number;
  title: string;
}

/**
 * - `document`: a Markdown file, which may have front matter and HTML.
 * - `quoted`: the same, with `> ` before each line.
 * - `prompt`: sets off examples with tags, so a heading after a tag is not HTML.
 */
type Dialect = 'document' | 'quoted' | 'prompt';

const MAX_TITLE_LENGTH = 100;
/** Only this much of a line is read. */
const MAX_LINE_LENGTH = 1000;

const LINE = /(?!$)([^\r\n]*)(?:\r\n?|\n|$)/g;
const FRONT_MATTER = /^(?:> )?---\r?\n(?:> )?[\w-]+:[^]*?\n(?:> )?---\r?\n/;
const MARKED = /^(#{1,6})(?:[ \t]|$)/;
const UNDERLINE = /^(?:=+|-+)$/;
const RULE = /^([-*_])(?:[ \t]*\1){2,}$/;
const FENCE = /^(?:`{3,}(?!.*`)|~{3,})/;
const ITEM = /^(?:[-+*]|\d{1,9}[.)])(?: {1,4}(?! )|[ \t]|$)/;
/** A line of a script that was commented out. */
const SCRIPT = /^(?:(?:export|set|env) +|\$env:)?[\w.]+=|^export +\w+ ?=|^\$ /;

/** The start of each kind of HTML block, and the line that ends it. The last kind cannot interrupt a paragraph. */
const HTML_BLOCKS = [
  { start: /^<!--/, end: /-->/ },
  { start: /^<(?:pre|script|style|textarea)(?:[\s>]|$)/i, end: /<\/(?:pre|script|style|textarea)>/i },
  {
    start:
      /^<\/?(?:blockquote|center|details|d[dlt]|div|h[1-6r]|li|[ou]l|p|section|summary|table|t[dhr])(?:[\s>/]|$)/i,
    end: /^\s*$/,
  },
  { start: /^<\/?[a-z][a-z\d-]*(?:\s[^<>]*|\/)?>$/i, end: /^\s*$/ },
];

/** The headings of a Markdown text, less those inside a quote or a list. */
export function headingsOf(text: string, dialect: Dialect): Heading[] {
  const headings: Heading[] = [];
  const add = (at: number, level: number, title: string) => {
    const words = maskCredentials(title.replace(/\s+/g, ' ').trim()) || '(untitled)';
    headings.push({ at, level, title: shortName(words, MAX_TITLE_LENGTH) });
  };
  /** Inside fenced code or an HTML block, this tells whether a line ends the block. */
  let endsBlock: ((line: string) => boolean) | undefined;
  /** Where the text of the open list item begins. */
  let itemIndent = Infinity;
  /** The open paragraph. It has a `title` while it is one line, outside any quote or list. */
  let paragraph: { at: number; title?: string } | undefined;

  const lines = new RegExp(LINE);
  lines.lastIndex = dialect === 'prompt' ? 0 : (FRONT_MATTER.exec(text)?.[0].length ?? 0);
  while (headings.length < MAX_MATCHES) {
    const match = lines.exec(text);
    if (!match) break;
    const { index: at, 1: rawLine = '' } = match;
    const line = dialect === 'quoted' ? rawLine.replace(/^> ?/, '') : rawLine;
    if (endsBlock) {
      if (endsBlock(line)) endsBlock = undefined;
      continue;
    }
    const words = line.slice(0, MAX_LINE_LENGTH).trim();
    const indent = indentOf(line);
    const before = paragraph;
    paragraph = undefined;
    if (words === '') continue;
    if (indent >= Math.min(itemIndent, 4)) {
      if (before || indent >= itemIndent) paragraph = { at };
      continue;
    }

    const level = MARKED.exec(words)?.[1]?.length;
    const marker = ITEM.exec(words)?.[0];
    endsBlock = fenceEnd(words) ?? (dialect === 'prompt' ? undefined : htmlEnd(words, before !== undefined));
    if (level) {
      const title = words.slice(level).replace(/[ \t]#+$/, '');
      if (!SCRIPT.test(title.trim())) add(at, level, title);
    } else if (before?.title && UNDERLINE.test(words)) {
      if (isTitle(before.title, words)) add(before.at, words.startsWith('=') ? 1 : 2, before.title);
    } else if (endsBlock) {
      if (words.startsWith('<') && endsBlock(line)) endsBlock = undefined;
    } else if (!RULE.test(words)) {
      paragraph = before || marker || words.startsWith('>') ? { at } : { at, title: words };
    }
    // Only text that carries on a paragraph stays in a list item without being indented.
    if (marker && paragraph) itemIndent = indent + Math.max(marker.length, 2);
    else if (!before || !paragraph || words.startsWith('>')) itemIndent = Infinity;
  }
  return headings;
}

function indentOf(line: string): number {
  let indent = 0;
  while (line[indent] === ' ') indent++;
  return line[indent] === '\t' ? indent + 4 : indent;
}

function fenceEnd(words: string): ((line: string) => boolean) | undefined {
  const marks = FENCE.exec(words)?.[0];
  if (marks === undefined) return undefined;
  return (line) => /^ {0,3}(`+|~+)[ \t]*$/.exec(line)?.[1]?.startsWith(marks) ?? false;
}

function htmlEnd(words: string, isInParagraph: boolean): ((line: string) => boolean) | undefined {
  if (!words.startsWith('<')) return undefined;
  const end = HTML_BLOCKS.slice(0, isInParagraph ? -1 : undefined).find(({ start }) =>
    start.test(words),
  )?.end;
  return end && ((line) => end.test(line));
}

/**
 * CommonMark makes a heading of any paragraph above `---`, but most who type that mean a rule, and their
 * paragraph must not become a name. A title is no sentence, and is very short or underlined to its length.
 */
function isTitle(line: string, underline: string): boolean {
  if (/[.,;!。，；！]$|[.:] |[=。，：]/.test(line)) return false;
  if (underline.startsWith('=') || Math.abs(underline.length - line.length) <= 2) return true;
  // These scripts put no space between words, which have about two characters.
  const unspaced = line.match(/[\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{scx=Thai}]/gu)?.length ?? 0;
  return line.length <= 24 && line.split(' ').length <= 2 && unspaced <= 5;
}
