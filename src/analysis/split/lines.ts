// Searches in the text of a request by line, paragraph and pattern, with bounds that keep a huge text cheap.

/** Where the line that holds `from` ends, past its line feed. */
export function lineEnd(text: string, from: number): number {
  const end = text.indexOf('\n', from);
  return end < 0 ? text.length : end + 1;
}

/** Where the next blank line after `from` is. */
export function paragraphEnd(text: string, from = 0): number {
  const end = text.indexOf('\n\n', from);
  return end < 0 ? text.length : end + 1;
}

export const followsBlankLine = (text: string, at: number): boolean => text.endsWith('\n\n', at);

/** No real list is this long. Past it, the rest of a list stays in its last row. */
export const MAX_MATCHES = 100_000;

/** The matches of a global pattern. */
export function matchesOf(text: string, pattern: RegExp, limit = MAX_MATCHES): RegExpExecArray[] {
  const matches: RegExpExecArray[] = [];
  for (const match of text.matchAll(pattern)) {
    matches.push(match);
    if (matches.length >= limit) break;
  }
  return matches;
}

/** Whether a sticky pattern matches at this place. */
export function matchesAt(pattern: RegExp, text: string, at: number): boolean {
  pattern.lastIndex = at;
  return pattern.test(text);
}

const FENCE = /^ {0,3}(`{3,}|~{3,})(.*)/gm;

/**
 * Keeps the matches, given in order, that are not quoted in fenced code. Unlike in CommonMark, a fence
 * that is left open quotes nothing: the text joins several files, and the next one starts afresh.
 */
export function outsideFences<Match extends { index: number }>(text: string, matches: Match[]): Match[] {
  if (matches.length === 0) return matches;
  const fences = closedFences(text).values();
  let fence = fences.next().value;
  return matches.filter(({ index }) => {
    while (fence && fence.end < index) fence = fences.next().value;
    return !fence || index < fence.start;
  });
}

function closedFences(text: string): { start: number; end: number }[] {
  const fences = [];
  let open: { start: number; marks: string } | undefined;
  for (const { index, 1: marks = '', 2: info = '' } of matchesOf(text, FENCE)) {
    if (info.includes('`') || (open && !marks.startsWith(open.marks))) continue;
    if (open && info.trim() === '') {
      fences.push({ start: open.start, end: index });
      open = undefined;
    } else {
      open = { start: index, marks };
    }
  }
  return fences;
}
