export const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

/**
 * Shares a whole number among weights by largest remainder: the shares add up exactly, and each is within one
 * of its exact value. With no weight to go by, every share is 0.
 */
export function apportion(total: number, weights: number[]): number[] {
  const weightSum = sum(weights);
  if (weightSum === 0) return weights.map(() => 0);
  const shares = weights.map((weight) => {
    const exact = (weight * total) / weightSum;
    return { whole: Math.floor(exact), fraction: exact % 1 };
  });
  const spare = total - sum(shares.map((share) => share.whole));
  for (const share of shares.toSorted((a, b) => b.fraction - a.fraction).slice(0, spare)) share.whole += 1;
  return shares.map((share) => share.whole);
}
