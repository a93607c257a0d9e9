import type * as StringWidth from 'string-width';
import type * as WrapAnsi from 'wrap-ansi';
import { moduleOnFirstUse } from '../../base/library.js';

// Measures, pads and cuts text by the columns that it takes in a terminal.

const stringWidth = (await moduleOnFirstUse('string-width')) as () => typeof StringWidth;
const wrapAnsi = (await moduleOnFirstUse('wrap-ansi')) as () => typeof WrapAnsi;

/** Text in which each character takes one column. Nearly all is, and measuring by grapheme is slow. */
const NARROW = /^[\x20-\x7e·–…─-▏]*$/;

/** Terminal columns that the text takes. */
export const widthOf = (text: string): number =>
  NARROW.test(text) ? text.length : stringWidth().default(text);

export const widest = (texts: string[]): number =>
  texts.reduce((most, text) => Math.max(most, widthOf(text)), 0);

const gap = (text: string, width: number) => ' '.repeat(Math.max(0, width - widthOf(text)));
export const padEnd = (text: string, width: number): string => text + gap(text, width);
export const padStart = (text: string, width: number): string => gap(text, width) + text;

/** As many of the first graphemes as fit the width. */
function take(graphemes: string[], width: number): string[] {
  let used = 0;
  for (const [at, grapheme] of graphemes.entries()) {
    used += widthOf(grapheme);
    if (used > width) return graphemes.slice(0, at);
  }
  return graphemes;
}

/** Cuts the middle out of text that is too wide: paths and tool names differ at their ends. */
export function shorten(text: string, width: number): string {
  if (widthOf(text) <= width) return text;
  const split = (part: string) => Array.from(new Intl.Segmenter().segment(part), ({ segment }) => segment);
  // Only the ends can survive, so a huge name is not segmented whole.
  const reach = Math.max(1, width) * 16;
  const head = take(split(text.slice(0, reach)), Math.floor((width - 1) / 2)).join('');
  const tail = take(split(text.slice(-reach)).reverse(), width - 1 - widthOf(head));
  return `${head}…${tail.reverse().join('')}`;
}

/** Joins as many parts to a line as fit. */
export function flow(parts: string[], separator: string, width: number): string[] {
  const lines: string[] = [];
  for (const part of parts) {
    const joined = `${lines.at(-1) ?? ''}${separator}${part}`;
    if (lines.length > 0 && widthOf(joined) <= width) lines[lines.length - 1] = joined;
    else lines.push(shorten(part, width));
  }
  return lines;
}

/** A word that is too long, such as a path, stays whole so that it can be copied. */
export const wrap = (sentence: string, width: number): string[] =>
  wrapAnsi().default(sentence, width, { trim: true }).split('\n');
