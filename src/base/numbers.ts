// Writes numbers for people: counts, changes, dollars and shares. It gives what `Intl.NumberFormat` gives for en-US,
// whose first use takes as long as Node's whole start.

/** Multiplies by a power of ten as on paper. In binary, 1.005 times 100 is just under 100.5, and would round down. */
function shifted(value: number, places: number): number {
  if (!Number.isFinite(value)) return value;
  const [digits, exponent] = value.toExponential().split('e');
  return Number(`${digits}e${Number(exponent) + places}`);
}

/** `1,234.50`, with no sign. */
function magnitude(value: number, decimals: number): string {
  if (Math.abs(value) === Infinity) return '∞';
  const rounded = Math.round(shifted(Math.abs(value), decimals)) / 10 ** decimals;
  return rounded.toFixed(decimals).replace(/^\d+/, (whole) => whole.replace(/\B(?=(?:\d{3})+$)/g, ','));
}

/** Puts the sign of a value before its text. What has been rounded to zero gets none. */
function signed(value: number, text: string, plus = ''): string {
  if (!/[1-9∞]/.test(text)) return text;
  return (value < 0 ? '-' : plus) + text;
}

/** `19,790` */
export const count = (value: number): string => signed(value, magnitude(value, 0));

/** `+1,200`, `-35`, `0` */
export const delta = (value: number): string => signed(value, magnitude(value, 0), '+');

/** `$12.40`, `$0.0099`. What costs something never reads as free. */
export function usd(value: number): string {
  if (value > 0 && value < 0.00005) return '<$0.0001';
  const amount = Math.abs(value) < 0.1 ? magnitude(value, 4).replace(/0?0$/, '') : magnitude(value, 2);
  return signed(value, `$${amount}`);
}

/** A fraction of 1 as `12.5%`. */
export function share(fraction: number): string {
  if (fraction > 0 && fraction < 0.0005) return '<0.1%';
  return signed(fraction, `${magnitude(shifted(fraction, 2), 1)}%`);
}

/** `1 boot`, `1,200 boots` */
export const plural = (amount: number, noun: string): string =>
  `${count(amount)} ${noun}${amount === 1 ? '' : 's'}`;
