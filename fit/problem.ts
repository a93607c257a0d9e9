import {
  featuresOf,
  jointsBetween,
  tailAfter,
  TEXT_EDGE,
  type Edge,
} from '../src/analysis/tokens/features.js';
import type { Qwen } from '../src/analysis/tokens/qwen.js';
import type { Sample } from './samples.js';

// Sets up the regression that solve.ts solves. The estimator has two kinds of weight: a slot is the cost of one Qwen3
// token, and a joint is a correction for what stands on the two sides of a boundary between tokens.

/** The uses of one weight: which samples, and how often in each. */
export interface Column {
  samples: number[];
  counts: number[];
}

/** Each sample's cost is the sum of its weights. Slots come first, then joints. */
export interface Problem {
  columns: Column[];
  sampleWeights: Float64Array;
  /** For each slot, the group of like tokens whose mean it falls back on. */
  shapes: string[];
  joints: string[];
}

/** Flattens the counts, so that common words such as `the` do not drown out rare ones. */
const FREQUENCY_POWER = 0.75;

const CASES: [RegExp, string][] = [
  [/^[a-z]+$/, 'lower'],
  [/^[A-Z][a-z]+$/, 'title'],
  [/^[A-Z]+$/, 'upper'],
  [/^[A-Za-z]+$/, 'mixed'],
  [/^[!-~]+$/, 'signs'],
];

function shapeOf(token: string): string {
  const bare = token.replace(/^Ġ/, '');
  // Past ASCII, the first byte tells the script.
  const kind = CASES.find(([pattern]) => pattern.test(bare))?.[1] ?? /[^!-~]/.exec(bare)?.[0] ?? '';
  return `${bare === token} ${kind} ${Math.min(bare.length, 16)}`;
}

export function problemOf(qwen: Qwen, samples: Sample[]): Problem {
  const shapes = ['whole', 'goes on'].flatMap((place) =>
    Array.from({ length: qwen.size }, (_, id) => `${place} ${shapeOf(qwen.tokenOf(id))}`),
  );
  const columns = shapes.map((): Column => ({ samples: [], counts: [] }));
  const joints = new Map<string, number>();
  const columnOf = (joint: string) => {
    if (!joints.has(joint)) joints.set(joint, columns.push({ samples: [], counts: [] }) - 1);
    return joints.get(joint) ?? 0;
  };
  const known = new Map<string, ReturnType<typeof featuresOf>>();
  const features = (piece: string) => {
    const found = known.get(piece) ?? featuresOf(piece, qwen.ids(piece), qwen);
    known.set(piece, found);
    return found;
  };

  samples.forEach(({ before, pieces, endsText }, index) => {
    const uses = new Map<number, number>();
    const use = (column: number) => uses.set(column, (uses.get(column) ?? 0) + 1);
    let tail: Edge = before ? features(before).tail : TEXT_EDGE;
    for (const piece of pieces.map(features)) {
      piece.slots.forEach(use);
      [...piece.joints, ...jointsBetween(tail, piece.head)].map(columnOf).forEach(use);
      tail = tailAfter(tail, piece.tail);
    }
    if (endsText) jointsBetween(tail, TEXT_EDGE).map(columnOf).forEach(use);
    for (const [column, count] of uses) {
      columns[column]?.samples.push(index);
      columns[column]?.counts.push(count);
    }
  });
  const sampleWeights = Float64Array.from(samples, ({ weight }) => weight ** FREQUENCY_POWER);
  return { columns, sampleWeights, shapes, joints: [...joints.keys()] };
}
