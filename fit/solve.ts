import { JOINT_STEP, SLOT_STEP, type Weights } from '../src/analysis/tokens/weights.js';
import type { Problem } from './problem.js';

// Finds the estimator's weights that best give each sample's count. problem.ts says what slots and joints are.

const SWEEPS = 70;
/** The last sweeps move only among values that can be stored, so that weights make up for each other's rounding. */
const ROUNDED_SWEEPS = 8;
/** How hard a slot is drawn to its shape's mean, and a joint to 0, in uses. */
const SLOT_RIDGE = 0.15;
const JOINT_RIDGE = 2;
/** A weight leaves its default only if that saves this much squared error. These keep the files small. */
const SLOT_PRICE = 0.06;
const JOINT_PRICE = 0.7;
const RESTRAINT_DECAY = 0.8;

/** The rounding of a common joint would be a bias of every text, so only rare ones are rounded coarsely. */
function jointStep(mass: number): number {
  if (mass > 1000) return JOINT_STEP;
  return mass > 50 ? 1 / 32 : 1 / 8;
}

/** Ridge regression by coordinate descent. */
export function solve({ columns, sampleWeights, shapes, joints }: Problem, labels: number[]): Weights {
  const residuals = Float64Array.from(labels);
  const values = new Float64Array(columns.length);
  const masses = columns.map(({ samples, counts }) =>
    samples.reduce(
      (mass, sample, index) => mass + (sampleWeights[sample] ?? 0) * (counts[index] ?? 0) ** 2,
      0,
    ),
  );

  /** Moves one weight to where `choose` says, given the data's pull on it. */
  function update(column: number, choose: (pull: number) => number): void {
    const { samples = [], counts = [] } = columns[column] ?? {};
    const old = values[column] ?? 0;
    const mass = masses[column] ?? 0;
    let pull = old * mass;
    for (let index = 0; index < samples.length; index++) {
      const sample = samples[index] ?? 0;
      pull += (sampleWeights[sample] ?? 0) * (counts[index] ?? 0) * (residuals[sample] ?? 0);
    }
    const chosen = choose(pull);
    values[column] = chosen;
    const change = chosen - old;
    if (change === 0) return;
    for (let index = 0; index < samples.length; index++) {
      const sample = samples[index] ?? 0;
      residuals[sample] = (residuals[sample] ?? 0) - change * (counts[index] ?? 0);
    }
  }

  function shapeMeans(): Map<string, number> {
    const sums = new Map<string, { sum: number; count: number }>();
    shapes.forEach((shape, slot) => {
      const { sum, count } = sums.get(shape) ?? { sum: 0, count: 0 };
      if (masses[slot]) sums.set(shape, { sum: sum + (values[slot] ?? 0), count: count + 1 });
    });
    return new Map([...sums].map(([shape, { sum, count }]) => [shape, sum / count]));
  }

  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    const isRounded = sweep >= SWEEPS - ROUNDED_SWEEPS;
    const means = shapeMeans();
    // A cost can sit in a token or in the joint before it. Joints are held back at first, so that it is the token.
    const restraint = 4 * RESTRAINT_DECAY ** sweep;
    for (let column = 0; column < columns.length; column++) {
      const shape = shapes[column];
      const mass = masses[column] ?? 0;
      const { prior, ridge, step, price } =
        shape === undefined
          ? { prior: 0, ridge: JOINT_RIDGE + restraint * mass, step: jointStep(mass), price: JOINT_PRICE }
          : { prior: means.get(shape) ?? 0, ridge: SLOT_RIDGE, step: SLOT_STEP, price: SLOT_PRICE };
      update(column, (pull) => {
        const best = (pull + ridge * prior) / (mass + ridge);
        if (!isRounded) return best;
        const isWorthIt = (best - prior) ** 2 * (mass + ridge) > price;
        return Math.round((isWorthIt ? best : prior) / step) * step;
      });
    }
  }

  const jointSteps = joints.map(
    (name, index) => [name, (values[shapes.length + index] ?? 0) / JOINT_STEP] as const,
  );
  return {
    slots: Int8Array.from(values.subarray(0, shapes.length), (value) =>
      Math.max(-128, Math.min(127, value / SLOT_STEP)),
    ),
    joints: new Map(jointSteps.filter(([, steps]) => steps !== 0).sort()),
  };
}
