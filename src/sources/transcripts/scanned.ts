import type { ReadProblemCount } from './notices.js';

/** What one scan has added to the history. */
export interface Scanned {
  files: number;
  /** How many of the files had something new. */
  filesRead: number;
  boots: number;
  requests: number;
  /** The requests that the history had already, from the proxy, a fork's original or an earlier scan. */
  known: number;
  /** The requests that were left out, since retention has removed their days. The history may never have had them. */
  expired: number;
  noticed: ReadProblemCount[];
  /** False if the history could not be written, or the scanner was stopped. */
  isComplete: boolean;
}
