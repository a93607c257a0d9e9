// A trial's boot as rows, one for each component, and the sums by which two trials are compared.

import { sum } from '../../base/sums.js';
import type { ComponentKey } from '../../model/boot.js';
import { extensionKey, isPartOf, type Extension } from '../../model/extension.js';

export interface TrialRow extends ComponentKey {
  tokens: number;
  /** Prompt text. It stays in memory, for as long as the command runs. */
  text: string;
}

/** A boot's rows by `rowId`. */
export type TrialRows = Map<string, TrialRow>;

export const tokensIn = (rows: TrialRow[]): number => sum(rows.map(({ tokens }) => tokens));

export const rowsOfExtension = (rows: TrialRow[], extension: Extension): TrialRow[] =>
  rows.filter((row) => isPartOf(row, extensionKey(extension)));

export const isSkillRow = ({ category }: TrialRow): boolean => category === 'skill';

/** The rows that gained tokens from `before` to `after`, each with its gain. Swap the two for what was lost. */
export function gains(before: TrialRows, after: TrialRows): TrialRow[] {
  return [...after]
    .map(([id, row]) => ({ ...row, tokens: row.tokens - (before.get(id)?.tokens ?? 0) }))
    .filter(({ tokens }) => tokens > 0);
}

/** A hook's output may differ at each boot, so it counts neither for a change nor against it. */
export function savingOf(before: TrialRows, after: TrialRows): number {
  const size = (rows: TrialRows) =>
    tokensIn([...rows.values()].filter(({ category }) => category !== 'hook'));
  return size(before) - size(after);
}
