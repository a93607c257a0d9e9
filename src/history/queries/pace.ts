// Every figure "a month" is what a period cost, scaled from its days of use to 30. This counts those days.

import { dayOf, daysFrom, type Day } from '../../base/day.js';
import type { Filter } from './filter.js';
import type { History } from './history.js';

const MONTH_DAYS = 30;

export interface PaceOfUse {
  /** The period's first and last days of use. */
  firstDay: Day;
  lastDay: Day;
  /** Whether the last day of use is a month or more ago. */
  isPast: boolean;
  days: number;
}

/**
 * The idle days since the last use count too, unless there is a month of them. Transcripts that old, such as a copy
 * from another machine, are given the pace that they had then.
 */
export function paceOf(history: History, filter: Filter, now = Date.now()): PaceOfUse {
  const used = history.usageBy(filter, 'day').map(({ key }) => key);
  const firstDay = used[0] ?? dayOf(now);
  const lastDay = used.at(-1) ?? firstDay;
  const idleDays = Math.max(0, daysFrom(lastDay, dayOf(now)) - 1);
  const isPast = idleDays >= MONTH_DAYS;
  return { firstDay, lastDay, isPast, days: daysFrom(firstDay, lastDay) + (isPast ? 0 : idleDays) };
}

export const usdPerMonth = (usd: number, days: number): number => (usd * MONTH_DAYS) / days;
