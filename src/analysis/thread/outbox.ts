import type { MessagePort } from 'node:worker_threads';
import type { Trouble } from '../../base/trouble.js';
import type { Copy } from './batch.js';
import { createJournal, weightOf } from './journal.js';

/** Room in the queue for an exchange that is not ready to send. */
export interface Reservation {
  /** If there is no room, the claim is lost and a drop is counted. */
  grow(bytes: number): boolean;
  release(): void;
}

/** The bounded queue from one source of exchanges to the analysis thread. Nothing in it blocks. */
export interface Outbox {
  /** Ignores the events of an exchange whose request it did not take. */
  send: (copy: Copy) => void;
  /** When room runs out, claims that are larger than the newcomer, or have stalled, are lost first. */
  claim(onLost: () => void): Reservation;
  /** Sends to this port from now on. What went down with an earlier port's thread is counted as dropped. */
  attach: (port: MessagePort, culprit?: string) => void;
  /** Resolves when all that was sent has been analysed or dropped. */
  idle(): Promise<void>;
  /** The same, for a process that is stopping: it gives up after a time, and says so. */
  close(): Promise<void>;
}

/** Long enough for a request to be on its way before it is copied, and for many events to share a message. */
const FLUSH_MS = 20;
/** Until they are packed, small events take several times their weight. */
const FLUSH_EVENTS = 2000;

const STALLED_MS = 5000;
const CLOSING_SECONDS = 20;

/** This share of the queue is kept for exchanges of ordinary size. */
const SPARE_SHARE = 1 / 2;
const ORDINARY_BYTES = 2 * 1024 * 1024;

export function createOutbox(maxBytes: number, onTrouble: (trouble: Trouble) => void): Outbox {
  /** The exchanges that have begun and not ended, with the weight of their reply; null once that is cut off. */
  const open = new Map<string, number | null>();
  const claims = new Set<{ bytes: number; grownMs: number; lose(): void }>();
  const journal = createJournal(() => waiters.length > 0 && flush());
  const waiters: (() => void)[] = [];
  let pending: Copy[] = [];
  let [pendingBytes, claimedBytes] = [0, 0];
  let timer: NodeJS.Timeout | undefined;

  function countDrop(): void {
    const message = `more than ${maxBytes} bytes would wait for analysis; see --max-queued-bytes`;
    onTrouble({ type: 'drop', reason: 'queue_full', message });
  }

  /** Whether there is room for more bytes of an exchange that will then have `total`. */
  function makeRoom(bytes: number, total: number): boolean {
    const limit = total > ORDINARY_BYTES ? maxBytes * (1 - SPARE_SHARE) : maxBytes;
    while (journal.waitingBytes() + pendingBytes + claimedBytes + bytes > limit) {
      const stalledMs = performance.now() - STALLED_MS;
      let largest;
      for (const claim of claims) {
        const givesWay = claim.bytes > total || claim.grownMs < stalledMs;
        if (givesWay && claim.bytes > (largest?.bytes ?? 0)) largest = claim;
      }
      if (!largest) return false;
      largest.lose();
    }
    return true;
  }

  /** Whether an event goes out. A status and an end always do, so that no exchange is left open. */
  function admit({ type, id }: Copy, weight: number): boolean {
    if (type === 'end') return open.delete(id);
    if (type === 'reply') return open.has(id);
    const before = type === 'request' ? 0 : open.get(id);
    if (typeof before !== 'number') return false;
    const fits = makeRoom(weight, before + weight);
    if (type === 'data') open.set(id, fits ? before + weight : null);
    else if (fits) open.set(id, 0);
    if (!fits) countDrop();
    return fits;
  }

  function flush(): void {
    clearTimeout(timer);
    timer = undefined;
    journal.append(pending);
    [pending, pendingBytes] = [[], 0];
    if (journal.waitingBytes() === 0) for (const wake of waiters.splice(0)) wake();
  }

  const idle = () =>
    new Promise<void>((resolve) => {
      waiters.push(resolve);
      flush();
    });

  return {
    send(copy) {
      const weight = weightOf(copy);
      if (!admit(copy, weight)) return;
      pendingBytes += weight;
      if (pending.push(copy) >= FLUSH_EVENTS) flush();
      else timer ??= setTimeout(flush, FLUSH_MS);
    },
    claim(onLost) {
      const claim = {
        bytes: 0,
        grownMs: performance.now(),
        grow(bytes: number) {
          claim.grownMs = performance.now();
          const fits = makeRoom(bytes, claim.bytes + bytes);
          if (fits) {
            claim.bytes += bytes;
            claimedBytes += bytes;
          } else claim.lose();
          return fits;
        },
        release() {
          if (claims.delete(claim)) claimedBytes -= claim.bytes;
        },
        lose() {
          claim.release();
          countDrop();
          onLost();
        },
      };
      claims.add(claim);
      return claim;
    },
    attach(port, culprit) {
      flush();
      for (const id of journal.attach(port, culprit)) {
        open.delete(id);
        onTrouble({ type: 'drop', reason: 'worker', message: 'the analysis thread was replaced' });
      }
      flush();
    },
    idle,
    async close() {
      const deadline = setTimeout(() => {
        const message = `it was still waiting ${CLOSING_SECONDS} s after the stop`;
        onTrouble({ type: 'drop', reason: 'worker', message });
        for (const wake of waiters.splice(0)) wake();
      }, CLOSING_SECONDS * 1000);
      await idle();
      clearTimeout(deadline);
    },
  };
}
