import { InputError } from './errors.js';

/** A day of the local calendar, as `2026-12-19`. Days sort as text. */
export type Day = string;

type Time = string | number | Date;

const pad = (number: number, digits = 2) => String(number).padStart(digits, '0');

export function dayOf(time: Time): Day {
  const date = new Date(time);
  return `${pad(date.getFullYear(), 4)}-${pad(date.getMonth() + 1)}-${pad(date.getDate())}`;
}

/** `2026-12-19 09:30`, on the local clock. */
export function minuteOf(time: Time): string {
  const date = new Date(time);
  return `${dayOf(date)} ${pad(date.getHours())}:${pad(date.getMinutes())}`;
}

/** When a day begins, in milliseconds. */
export const startOf = (day: Day): number => new Date(`${day}T00:00`).getTime();

// By the calendar, since a day on which the clocks change does not have 24 hours.
export function addDays(day: Day, days: number): Day {
  const date = new Date(`${day}T12:00`);
  date.setDate(date.getDate() + days);
  return dayOf(date);
}

/** The first day of a period. `7d` is today and the six days before it; `all` has no first day. */
export function parseSince(text: string, now: Time = Date.now()): Day | undefined {
  const today = dayOf(now);
  const [, amount, unit] = /^([1-9]\d{0,3})([dw])$/.exec(text) ?? [];
  if (unit) return addDays(today, 1 - Number(amount) * (unit === 'w' ? 7 : 1));
  if (text === 'all') return undefined;
  if (text === 'today') return today;
  if (text === 'yesterday') return addDays(today, -1);
  if (/^\d{4}-\d\d-\d\d$/.test(text) && addDays(text, 0) === text) return text;
  throw new InputError(
    `--since must be whole days: 7d, 2w, today, yesterday, ${today} or all (got "${text}")`,
  );
}

/** How many days there are from one to another, both included. */
export const daysFrom = (first: Day, last: Day): number =>
  Math.round((startOf(last) - startOf(first)) / 86_400_000) + 1;
