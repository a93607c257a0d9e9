import { printable } from '../../base/text.js';
import { cellText, isNumeric, type Table } from './table.js';

const WORD_CHARACTER = /[\p{L}\p{N}]/u;

// What Markdown would act on, in this order: an email address or @mention (matched from its first character), a run of
// underscores, a character that starts formatting or HTML, and the `:` or `.` that makes `https://` or `www.` a link.
const MARKUP = /(?<![\w.+-])[\w.+-]*@[\w.+@/-]+|_+|[\\`*[\]<|~&$#]|:(?=\/\/)|(?<=www)\./gi;

function defuse(mark: string, at: number, text: string): string {
  // GitHub links these even when they are escaped.
  if (mark.includes('@')) return `\`${mark}\``;
  const isInsideWord = [text[at - 1], text[at + mark.length]].every((side) =>
    WORD_CHARACTER.test(side ?? ''),
  );
  return mark.startsWith('_') && isInsideWord ? mark : mark.replace(/./g, '\\$&');
}

/** Escapes a name that a user chose, such as a heading or a server's, so that Markdown shows it as plain text. */
export const markdownText = (name: string): string =>
  printable(name)
    .trim()
    .replace(MARKUP, defuse)
    // At the start of a line, these would begin a quotation, a list or a heading's underline.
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
