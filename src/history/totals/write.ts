import type { RunningTotal } from '../../model/running-total.js';
import type { Sql } from '../store/sql.js';
import { bookSideCalls, type Booking } from './side-calls.js';
import { saveTotal, startsAround } from './table.js';

/** Stores new totals. Then books again the side calls of these, and of each total whose turns may have changed. */
export function writeTotals(sql: Sql, totals: RunningTotal[], booking: Booking): void {
  const starts = new Set<number>();
  for (const total of totals) {
    if (total.timeMs < (booking.keptFromMs ?? 0)) continue;
    saveTotal(sql, total);
    starts.add(total.startMs);
  }
  for (const [session, period] of booking.table.changedPeriods) {
    for (const startMs of startsAround(sql, session, period)) starts.add(startMs);
  }
  for (const startMs of starts) bookSideCalls(sql, startMs, booking);
}
