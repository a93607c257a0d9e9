import { createRecent } from '../../base/recent.js';
import type { BootObservation } from '../../model/observation.js';

/** The client gives up on a request well within this. */
const RETRY_WINDOW_MS = 10 * 60_000;
/** How long a failed boot waits for its retry. The client's first pauses are shorter. */
const HOLD_MS = 5000;

const isRetried = (status: number) => [408, 409, 429].includes(status) || status >= 500;

type Unreported = Omit<BootObservation, 'retry'>;

/** One sending of a boot. */
export interface Attempt {
  /** Passes the boot on, once or as a retry, and returns the id that it goes by. */
  report(observation: Unreported, status: number): string;
  /** Its reply came whole. */
  succeeded(): void;
}

export interface Attempts {
  /** `key` is the same for requests that say the same. */
  begin(key: string): Attempt;
  /** Reports the boots that wait for a retry. */
  flush(): void;
}

interface BootRecord {
  id: string;
  timeMs: number;
  total: number | null;
  isReported: boolean;
  isDone: boolean;
}

/** Makes a boot count once, however often the client has to send it. */
export function createAttempts(max: number, emit: (observation: BootObservation) => void): Attempts {
  const records = createRecent<BootRecord>(max);
  const held = new Map<string, { timer: NodeJS.Timeout; release(): void }>();

  function drop(key: string): void {
    clearTimeout(held.get(key)?.timer);
    held.delete(key);
  }

  function recordOf(key: string, { boot }: Unreported): BootRecord {
    const timeMs = Date.parse(boot.time);
    const last = records.get(key);
    const isRepeat = boot.session_id !== null && boot.claude_total === last?.total;
    const isRetry = last && Math.abs(timeMs - last.timeMs) < RETRY_WINDOW_MS && (!last.isDone || isRepeat);
    const record = isRetry ? last : { id: boot.id, timeMs, total: null, isReported: false, isDone: false };
    records.set(key, record);
    return record;
  }

  function emitOnce(record: BootRecord, observation: Unreported): void {
    if (record.isReported && observation.boot.claude_total === null) return;
    emit({ ...observation, boot: { ...observation.boot, id: record.id }, retry: record.isReported });
    Object.assign(record, { isReported: true, total: observation.boot.claude_total });
  }

  return {
    begin(key) {
      // A failed attempt that is being held back now waits for this one's outcome.
      clearTimeout(held.get(key)?.timer);
      let record: BootRecord | undefined;
      return {
        report(observation, status) {
          const mine = (record = recordOf(key, observation));
          const release = () => {
            drop(key);
            emitOnce(mine, observation);
          };
          if (observation.boot.claude_total === null && isRetried(status) && held.size < max) {
            drop(key);
            held.set(key, { release, timer: setTimeout(release, HOLD_MS).unref() });
          } else release();
          return mine.id;
        },
        succeeded() {
          if (record) record.isDone = true;
        },
      };
    },
    flush() {
      for (const waiting of [...held.values()]) waiting.release();
    },
  };
}
