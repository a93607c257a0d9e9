import { printable } from '../../base/text.js';
import { cellText, isNumeric, type Table } from './table.js';

const WORD_CHARACTER = /[\p{L}\p{N}]/u;

// An address or mention, a run of underscores, a mark with a meaning, or the start of a bare link.
const MARKUP = /(?<![\w.+-])[\w.+-]*@[\w.+@/-]+|_+|[\\`*[\]<|~&$#]|:(?=\/\/)|(?<=www)\./gi;

function defuse(mark: string, at: number, text: string): string {
  // GitHub links these even when they are escaped.
  if (mark.includes('@')) return `\`${mark}\``;
  const isInsideWord = [text[at - 1], text[at + mark.length]].every((side) =>
    WORD_CHARACTER.test(side ?? ''),
  );
  return mark.startsWith('_') && isInsideWord ? mark : mark.replace(/./g, '\\$&');
}

/** A user's name for something as Markdown that shows it and does nothing else. */
export const markdownText = (name: string): string =>
  printable(name)
    .trim()
    .replace(MARKUP, defuse)
    .replace(/^[>+=-]/, '\\$&')
    .replace(/^(\d+)([.)])(?= |$)/, '$1\\$2');

export function markdownTable<Row>({ columns, rows }: Table<Row>): string {
  return [
    columns.map(({ title }) => markdownText(title)),
    columns.map((column) => (isNumeric(column) ? '---:' : '---')),
    ...rows.map((row) => columns.map((column) => cellText(column, row, markdownText))),
  ]
    .map((cells) => `| ${cells.join(' | ')} |\n`)
    .join('');
}
