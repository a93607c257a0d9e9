import { plural } from '../../base/numbers.js';

/**
 * The problems that can keep part of a transcript from being read, with the words that report each. `scan` calls them
 * `notices` in its JSON. docs/transcripts.md explains each.
 */
export const READ_PROBLEMS = {
  damaged_line: { noun: 'damaged line', outcome: 'skipped' },
  huge_line: { noun: 'line', outcome: 'over --max-body-bytes, skipped' },
  over_limit: { noun: 'request', outcome: 'over a limit of the analysis, such as --max-rows, skipped' },
  unreadable_file: { noun: 'unreadable file', outcome: 'skipped' },
  vanished_file: { noun: 'file', outcome: 'gone before it was read' },
  deep_folder: { noun: 'folder', outcome: 'nested too deeply, skipped (name one to read it)' },
  skipped_folder: { noun: 'folder', outcome: 'of git or npm, skipped (name one to read it)' },
  transcript_elsewhere: {
    noun: 'transcript',
    outcome: "outside the client's own folders, skipped (name a file or its folder to read it)",
  },
  large_folder: {
    noun: 'folder',
    outcome: "too large to search whole, so only the client's own folders in it are read",
  },
  unknown_layout: {
    noun: 'boot',
    outcome: 'in a layout that this release does not know, read at a lower fidelity',
  },
} as const;

export type ReadProblem = keyof typeof READ_PROBLEMS;

export interface ReadProblemCount {
  reason: ReadProblem;
  count: number;
  /** The first file that had the problem. */
  path: string;
  /** The operating system's error, if there was one. */
  cause?: string;
}

/** Adds a problem to a list that holds one count for each reason. */
export function addProblem(list: ReadProblemCount[], problem: ReadProblemCount): void {
  const same = list.find(({ reason }) => reason === problem.reason);
  if (same) same.count += problem.count;
  else list.push({ ...problem });
}

/** `2 damaged lines skipped: first PATH` */
export function describeProblem({ reason, count, path, cause }: ReadProblemCount): string {
  const { noun, outcome } = READ_PROBLEMS[reason];
  return `${plural(count, noun)} ${outcome}: ${count > 1 ? 'first ' : ''}${path}${cause ? `, ${cause}` : ''}`;
}
