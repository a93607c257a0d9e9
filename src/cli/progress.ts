// Progress is shown on standard error, so that it never mixes with a report.
import type { ScanProgress } from '../actions/history.js';
import { count } from '../base/numbers.js';
import { bar } from '../outputs/report/table.js';
import { tell } from './output.js';

const BAR_WIDTH = 24;
/** Less than this is read before anyone would look. */
const MIN_BYTES = 1_000_000;
const CLEAR_LINE = '\r\x1b[K';

/** Writes over the terminal's current line. A line that wrapped could not be cleared, so it is cut to fit. */
function redraw(line: string): void {
  process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
}

/** A bar for the reading of transcripts. It shows on a terminal only. */
export function createProgressBar(): ScanProgress {
  let isShown = false;
  return {
    show: (bytesDone, bytes) => {
      if (!process.stderr.isTTY || bytes < MIN_BYTES) return;
      const amount = `${count(bytesDone / 1e6)} of ${count(bytes / 1e6)} MB`;
      redraw(`Reading transcripts ${bar(bytesDone / bytes, BAR_WIDTH).padEnd(BAR_WIDTH, '░')} ${amount}`);
      isShown = true;
    },
    clear: () => {
      if (isShown) process.stderr.write(CLEAR_LINE);
    },
  };
}

/** Counts the seconds until the function that it returns is called: in place on a terminal, now and then in a log. */
export function showElapsedTime(activity: string): () => void {
  const startMs = performance.now();
  const line = () => `${activity}, ${Math.round((performance.now() - startMs) / 1000)} s`;
  if (!process.stderr.isTTY) {
    const timer = setInterval(() => tell(line()), 10_000);
    return () => clearInterval(timer);
  }
  const draw = () => redraw(`bootgauge: ${line()}`);
  draw();
  const timer = setInterval(draw, 1000);
  return () => {
    clearInterval(timer);
    process.stderr.write(CLEAR_LINE);
  };
}
