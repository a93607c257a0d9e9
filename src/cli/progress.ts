import { count } from '../base/numbers.js';
import { bar } from '../outputs/report/table.js';

const WIDTH = 24;
/** Less than this is read before anyone would look. */
const MIN_BYTES = 1_000_000;
const CLEAR_LINE = '\r\x1b[K';

/** A bar on standard error, if that is a terminal. */
export function createProgressBar() {
  let isShown = false;
  return {
    show: (bytesDone: number, bytes: number): void => {
      if (!process.stderr.isTTY || bytes < MIN_BYTES) return;
      const amount = `${count(bytesDone / 1e6)} of ${count(bytes / 1e6)} MB`;
      const line = `Reading transcripts ${bar(bytesDone / bytes, WIDTH).padEnd(WIDTH, '░')} ${amount}`;
      process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
      isShown = true;
    },
    clear: (): void => {
      if (isShown) process.stderr.write(CLEAR_LINE);
    },
  };
}
