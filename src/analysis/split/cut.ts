import type { ComponentKey } from '../../model/boot.js';
import { coreKey } from '../../model/names.js';
import type { Form, Row } from './row.js';

// A text becomes rows in two steps: cuts mark where each component begins, and the pieces between them become
// rows.

/**
 * The place where a component begins. It runs to the next cut, so however a text is cut, each
 * character is in exactly one piece.
 */
export interface Cut {
  at: number;
  key: ComponentKey;
}

export interface Piece {
  key: ComponentKey;
  text: string;
}

export const UNRECOGNISED = coreKey('reminder', 'unrecognised text');

export const reminderAt = (at: number, name: string): Cut => ({ at, key: coreKey('reminder', name) });
export const environmentAt = (at: number, name: string): Cut => ({ at, key: coreKey('environment', name) });

/** Turns positions in a slice into positions in the whole text, where the slice begins at `offset`. */
export const shift = (cuts: Cut[], offset: number): Cut[] =>
  cuts.map(({ at, key }) => ({ at: at + offset, key }));

/** Takes cuts in order. The first piece also gets whatever stands before its cut. */
export const piecesOf = (text: string, cuts: Cut[]): Piece[] =>
  cuts
    .map(({ at, key }, index) => ({ key, text: text.slice(index === 0 ? 0 : at, cuts[index + 1]?.at) }))
    .filter((piece) => piece.text !== '');

export const rowOf = (
  { category, name, plugin, group }: ComponentKey,
  origin: string,
  text: string,
  form: Form,
): Row => ({ category, name, plugin, group, origin, text, form });

/**
 * Makes a row of each piece. The client's own lines that share a name, such as an opening and a closing tag,
 * are joined in one row.
 */
export function rowsOf(pieces: Piece[], origin: string, kind: 'text' | 'description' = 'text'): Row[] {
  const rows: Row[] = [];
  const scattered = new Map<string, Row>();
  for (const { key, text } of pieces) {
    const isScattered = key.category === 'reminder' || key.category === 'environment';
    const earlier = isScattered && scattered.get(key.name);
    if (earlier) {
      earlier.text += text;
      continue;
    }
    const row = rowOf(key, origin, text, { kind });
    if (key === UNRECOGNISED) row.unrecognised = true;
    if (isScattered) scattered.set(key.name, row);
    rows.push(row);
  }
  return rows;
}
