import { visit } from 'jsonc-parser';

/** How a line of JSON leaves the brackets. */
export interface Scan {
  depth: number;
  deepest: number;
  /** Where the outermost bracket closed, else the length of the line. */
  end: number;
  /** No JSON string spans two lines, so such a line is broken. */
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
    else if (letter === '{' || letter === '[') deepest = Math.max(deepest, ++depth);
    else if ((letter === '}' || letter === ']') && --depth === 0) {
      return { depth, deepest, end: at + 1, endsInString: false };
    }
  }
  return { depth, deepest, end: text.length, endsInString: inString };
}

/** The start of a string, a number or a word, which more text could complete. */
const UNFINISHED = /^(?:"[^\n]*|-?[\d.eE+-]*|t(?:ru?)?|f(?:a(?:ls?)?)?|n(?:ul?)?)$/;

/** Which of these lines first breaks the JSON, and how. V8's message would quote the text, which is a prompt. */
export function findBreak(lines: string[]): { index: number; cause: string } {
  const text = lines.join('\n');
  let found = { index: 0, cause: 'not valid JSON' };
  function onError(_code: unknown, offset: number): never {
    const isCut = UNFINISHED.test(text.slice(offset).trimEnd());
    let index = 0;
    for (let end = lines[0]?.length ?? 0; end < offset; end += 1 + (lines[index]?.length ?? 0)) index++;
    found = { index, cause: isCut ? 'the JSON is cut short' : found.cause };
    throw new SyntaxError();
  }
  try {
    visit(text, { onError }, { disallowComments: true });
  } catch {
    // The parser would go on to list every later error. It also recurses, so very deep text ends here.
  }
  return found;
}
