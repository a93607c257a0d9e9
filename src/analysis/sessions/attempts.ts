import { createRecent } from '../../base/recent.js';
import type { BootObservation } from '../../model/observation.js';

/** The client gives up on a request well within this. */
const RETRY_WINDOW_MS = 10 * 60_000;
/**
 * How long a failed boot is held back, in case it is retried. The client pauses less before its first
 * retries.
 */
const HOLD_MS = 5000;

const isRetried = (status: number) => [408, 409, 429].includes(status) || status >= 500;

type AttemptObservation = Omit<BootObservation, 'retry'>;

/** One sending of a boot. */
export interface BootAttempt {
  /** Passes the boot on, once or as a retry, and returns the id that it goes by. */
  report(observation: AttemptObservation, status: number): string;
  /** Its reply came whole. */
  succeeded(): void;
}

export interface BootAttempts {
  /** Requests with the same content have the same `key`. */
  begin(key: string): BootAttempt;
  /** Reports the boots that wait for a retry. */
  flush(): void;
}

interface AttemptedBoot {
  id: string;
  timeMs: number;
  total: number | null;
  isReported: boolean;
  isDone: boolean;
}

/** Makes a boot count once, however often the client has to send it. */
export function createAttempts(max: number, emit: (observation: BootObservation) => void): BootAttempts {
  const records = createRecent<AttemptedBoot>(max);
  const held = new Map<string, { timer: NodeJS.Timeout; release(): void }>();

  function drop(key: string): void {
    clearTimeout(held.get(key)?.timer);
    held.delete(key);
  }

  function recordOf(key: string, { boot }: AttemptObservation): AttemptedBoot {
    const timeMs = Date.parse(boot.time);
    const last = records.get(key);
    const isRepeat = boot.session_id !== null && boot.claude_total === last?.total;
    const isRetry = last && Math.abs(timeMs - last.timeMs) < RETRY_WINDOW_MS && (!last.isDone || isRepeat);
    const record = isRetry ? last : { id: boot.id, timeMs, total: null, isReported: false, isDone: false };
    records.set(key, record);
    return record;
  }

  function emitOnce(record: AttemptedBoot, observation: AttemptObservation): void {
    if (record.isReported && observation.boot.claude_total === null) return;
    emit({ ...observation, boot: { ...observation.boot, id: record.id }, retry: record.isReported });
    record.isReported = true;
    record.total = observation.boot.claude_total;
  }

  return {
    begin(key) {
      // A failed attempt that is being held back now waits for this one's outcome.
      clearTimeout(held.get(key)?.timer);
      let record: AttemptedBoot | undefined;
      return {
        report(observation, status) {
          const attempted = recordOf(key, observation);
          record = attempted;
          const release = () => {
            drop(key);
            emitOnce(attempted, observation);
          };
          if (observation.boot.claude_total === null && isRetried(status) && held.size < max) {
            drop(key);
            held.set(key, { release, timer: setTimeout(release, HOLD_MS).unref() });
          } else release();
          return attempted.id;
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
