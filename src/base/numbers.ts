import { once } from './once.js';

// Writes numbers for people: counts, changes, dollars and shares.

function format(options: Intl.NumberFormatOptions): (value: number) => string {
  // A formatter is made at first use: each one costs milliseconds, and most commands need few of them.
  const formatter = once(() => new Intl.NumberFormat('en-US', { signDisplay: 'negative', ...options }));
  return (value) => formatter().format(value);
}

/** `19,790` */
export const count = format({ maximumFractionDigits: 0 });

/** `+1,200`, `-35`, `0` */
export const delta = format({ maximumFractionDigits: 0, signDisplay: 'exceptZero' });

const dollars = format({ style: 'currency', currency: 'USD' });
const fractions = format({ style: 'currency', currency: 'USD', maximumFractionDigits: 4 });
const percent = format({ style: 'percent', minimumFractionDigits: 1, maximumFractionDigits: 1 });

/** `$12.40`, `$0.0099`. What costs something never reads as free. */
export function usd(value: number): string {
  if (value > 0 && value < 0.00005) return '<$0.0001';
  return Math.abs(value) < 0.1 ? fractions(value) : dollars(value);
}

/** A fraction of 1 as `12.5%`. */
export const share = (fraction: number): string =>
  fraction > 0 && fraction < 0.0005 ? '<0.1%' : percent(fraction);

/** `1 boot`, `1,200 boots` */
export const plural = (amount: number, noun: string): string =>
  `${count(amount)} ${noun}${amount === 1 ? '' : 's'}`;
