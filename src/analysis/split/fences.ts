import { matchesOf } from './lines.js';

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
