import { messageOf } from './errors.js';

// Finds where JSON text ends or breaks, without quoting any of it.

/** The state of the brackets at the end of one line of JSON. */
export interface Scan {
  depth: number;
  /** The greatest depth on the line, by which a caller refuses JSON that is nested too deeply. */
  deepest: number;
  /** Where the outermost bracket closed, else the length of the line. */
  end: number;
  /** A line that ends inside a string is broken, since no JSON string spans two lines. */
  endsInString: boolean;
}

/** Follows the brackets of one line, from the depth at which it begins. */
export function scanLine(text: string, depth: number): Scan {
  let deepest = depth;
  let inString = false;
  for (let at = 0; at < text.length; at++) {
    const letter = text[at];
    if (letter === '"') inString = !inString;
    else if (inString) at += letter === '\\' ? 1 : 0;
    else if (letter === '{' || letter === '[') {
      depth++;
      deepest = Math.max(deepest, depth);
    } else if (letter === '}' || letter === ']') {
      depth--;
      if (depth === 0) return { depth, deepest, end: at + 1, endsInString: false };
    }
  }
  return { depth, deepest, end: text.length, endsInString: inString };
}

/** Whether more text could make this valid JSON. */
function isSoundSoFar(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch (error) {
    const message = messageOf(error);
    // An error at the very end means that the text is only unfinished. Some messages quote the text, so a position
    // counts only if no quotation mark follows it.
    const position = /JSON at position (\d+)[^"]*$/.exec(message)?.[1];
    return message.startsWith('Unexpected end') || Number(position) >= text.length;
  }
}

/**
 * Which of these lines first breaks the JSON, and how. V8's own message cannot be shown: it quotes the text, which is
 * a prompt, and often gives no position. So this parses ever shorter beginnings of the text to find the line.
 */
export function findBreak(lines: string[]): { index: number; cause: string } {
  const isSoundTo = (index: number) => isSoundSoFar(lines.slice(0, index + 1).join('\n'));
  let low = 0;
  let high = lines.length - 1;
  if (isSoundTo(high)) return { index: high, cause: 'the JSON is cut short' };
  while (low < high) {
    const middle = (low + high) >> 1;
    if (isSoundTo(middle)) low = middle + 1;
    else high = middle;
  }
  return { index: low, cause: 'not valid JSON' };
}
