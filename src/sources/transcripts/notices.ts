import { plural } from '../../base/numbers.js';

/** What can keep a part of a transcript from being read, each in the words that follow its count. */
export const NOTICES = {
  damaged_line: ['damaged line', 'skipped'],
  huge_line: ['line', 'over --max-body-bytes, skipped'],
  over_limit: ['request', 'over a limit of the analysis, such as --max-rows, skipped'],
  unreadable_file: ['unreadable file', 'skipped'],
  vanished_file: ['file', 'gone before it was read'],
  unknown_layout: ['boot', 'in a layout that this release does not know, read at a lower fidelity'],
} as const;

export type Notice = keyof typeof NOTICES;

export interface Noticed {
  reason: Notice;
  count: number;
  /** The first file that had it, and the system's word on it if there is one. */
  path: string;
  cause?: string;
}

/** Adds one to a list that has an item for each reason. */
export function addNoticed(list: Noticed[], one: Noticed): void {
  const same = list.find(({ reason }) => reason === one.reason);
  if (same) same.count += one.count;
  else list.push({ ...one });
}

/** `2 damaged lines skipped: first PATH` */
export function describeNoticed({ reason, count, path, cause }: Noticed): string {
  const [noun, outcome] = NOTICES[reason];
  return `${plural(count, noun)} ${outcome}: ${count > 1 ? 'first ' : ''}${path}${cause ? `, ${cause}` : ''}`;
}
