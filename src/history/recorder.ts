import { LRUCache } from 'lru-cache';
import { dayOf } from '../base/day.js';
import { messageOf } from '../base/errors.js';
import type { Trouble } from '../base/trouble.js';
import type { Config } from '../config/schema.js';
import type { Boot } from '../model/boot.js';
import type { BootSeen, RequestSeen } from '../model/observation.js';
import type { RequestCost } from './cost/pricing.js';
import { openHistory } from './queries/history.js';
import type { StoredBoot } from './store/boot-body.js';
import { causeOf } from './store/fault.js';
import { prune } from './store/retention.js';
import { storePath } from './store/store.js';
import { chargeLoadout, writeBoot, writeRequest } from './store/write.js';
import { createWriter, type Writer } from './store/writer.js';

export type { StoredBoot };

/** The service's side of the history. A fault of the store is reported, and never thrown. */
export interface Recorder {
  boot(seen: BootSeen): void;
  request(seen: RequestSeen, cost: RequestCost | null): void;
  /** The boot to compare this one with, whether or not this one is stored yet. */
  previous(boot: Boot): Boot | undefined;
  /** For this many profiles, the latest calibrated boot and any later one that is not. Oldest first. */
  latest(limit: number): StoredBoot[];
  hasSeen(sourceKey: string): boolean;
  close(): void;
}

/** Past this, a retention setting means "for ever", and is too far back for a date. */
const MAX_RETENTION_DAYS = 36_500;
const SWEEP_INTERVAL_MS = 3_600_000;
const BATCH_INTERVAL_MS = 100;
const MAX_EARLY_REQUESTS = 20;

export function openRecorder(
  { dataDir, retentionDays }: Pick<Config, 'dataDir' | 'retentionDays'>,
  onTrouble: (trouble: Trouble) => void,
): Recorder {
  const path = storePath(dataDir);
  const report = (message: string) => onTrouble({ type: 'error', reason: 'store', message });
  let isFaulty = false;
  const writer = createWriter(path, (error) => {
    isFaulty = true;
    report(`cannot write the history ${path}: ${causeOf(error)}`);
  });
  const history = openHistory(dataDir);
  /** Requests that ended before their boot was analysed, by its id. */
  const early = new LRUCache<string, Map<RequestSeen, RequestCost | null>>({ max: 1000 });
  let nextSweep: NodeJS.Timeout | undefined;

  const write: Writer['write'] = (work) =>
    writer.write((sql) => {
      work(sql);
      isFaulty = false;
    });

  function sweep(): void {
    const keepsAll = retentionDays === 0 || retentionDays > MAX_RETENTION_DAYS;
    let delayMs = SWEEP_INTERVAL_MS;
    write((sql) => {
      if (!keepsAll && !prune(sql, dayOf(Date.now()), retentionDays)) delayMs = BATCH_INTERVAL_MS;
    });
    nextSweep = setTimeout(sweep, delayMs).unref();
  }

  function read<Result>(query: () => Result, fallback: Result): Result {
    try {
      return query();
    } catch (error) {
      // A store that cannot be written has been reported already.
      if (!isFaulty) report(messageOf(error));
      return fallback;
    }
  }

  // This first write also shows a fault at the start, and not first at the next boot.
  sweep();

  return {
    boot: (seen) =>
      write((sql) => {
        writeBoot(sql, seen);
        for (const [request, cost] of early.get(seen.boot.id) ?? []) chargeLoadout(sql, request, cost);
        early.delete(seen.boot.id);
      }),
    request: (seen, cost) =>
      write((sql) => {
        writeRequest(sql, seen, cost);
        if (chargeLoadout(sql, seen, cost) || seen.bootId === null) return;
        const waiting = early.get(seen.bootId) ?? new Map<RequestSeen, RequestCost | null>();
        if (waiting.size < MAX_EARLY_REQUESTS) early.set(seen.bootId, waiting.set(seen, cost));
      }),
    previous: (boot) => read(() => history.previous(boot), undefined),
    latest: (limit) => read(() => history.latest(limit), []),
    hasSeen: (sourceKey) => read(() => history.hasSeen(sourceKey), false),
    close() {
      clearTimeout(nextSweep);
      history.close();
      writer.close();
    },
  };
}
