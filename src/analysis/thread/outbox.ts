import type { MessagePort } from 'node:worker_threads';
import type { Trouble } from '../../base/trouble.js';
import type { ExchangeEvent } from '../exchange.js';
import { createJournal, weightOf } from './journal.js';

/** The bounded queue from one source of exchanges to the analysis thread. Nothing in it blocks. */
export interface Outbox {
  /** Ignores the events of an exchange whose request it did not take. A request's body is the outbox's from now on. */
  send: (event: ExchangeEvent) => void;
  /** When room runs out, reservations that are larger than the newcomer, or have stalled, are lost first. */
  reserve(onLost: () => void): Reservation;
  /**
   * Sends to this port from now on. `culprit` is the exchange that the last thread died of. That one, and any other
   * that cannot be sent again, is counted as dropped.
   */
  attach: (port: MessagePort, culprit?: string) => void;
  /** Resolves when all that was sent has been analysed or dropped. */
  idle(): Promise<void>;
  /** The same, for a process that is stopping: it gives up after a time, and says so. */
  close(): Promise<void>;
}

/** Room in the queue for a request that is still being uploaded. */
export interface Reservation {
  /** Returns false if there is no room. The reservation is then lost, and a drop is counted. */
  grow(bytes: number): boolean;
  release(): void;
}

interface ReservedRoom {
  bytes: number;
  grownAtMs: number;
  onLost: () => void;
}

/** Events wait this long, so that many share one message. */
const FLUSH_MS = 20;

const STALLED_MS = 5000;
const CLOSING_SECONDS = 20;

/** This share of the queue is kept for exchanges of ordinary size. */
const SPARE_SHARE = 1 / 2;
const ORDINARY_BYTES = 2 * 1024 * 1024;

export function createOutbox(maxBytes: number, onTrouble: (trouble: Trouble) => void): Outbox {
  /** The exchanges that have begun and not ended, each with the weight of its reply so far. */
  const open = new Map<string, number | 'cut off'>();
  const reserved = new Set<ReservedRoom>();
  let reservedBytes = 0;
  /** The events that wait for the next flush. */
  const pending: ExchangeEvent[] = [];
  let pendingBytes = 0;
  let timer: NodeJS.Timeout | undefined;
  const idleWaiters: (() => void)[] = [];
  const journal = createJournal(() => {
    if (idleWaiters.length > 0) flush();
  });

  function countDrop(): void {
    const message = `more than ${maxBytes} bytes would wait for analysis; see --max-queued-bytes`;
    onTrouble({ type: 'drop', reason: 'queue_full', message });
  }

  function release(room: ReservedRoom): void {
    if (reserved.delete(room)) reservedBytes -= room.bytes;
  }

  function lose(room: ReservedRoom): void {
    release(room);
    countDrop();
    room.onLost();
  }

  /** Whether there is room for more bytes of an exchange that will then have `total`. */
  function makeRoom(bytes: number, total: number): boolean {
    const limit = total > ORDINARY_BYTES ? maxBytes * (1 - SPARE_SHARE) : maxBytes;
    while (journal.waitingBytes() + pendingBytes + reservedBytes + bytes > limit) {
      const stalledBeforeMs = performance.now() - STALLED_MS;
      let largest: ReservedRoom | undefined;
      for (const room of reserved) {
        const givesWay = room.bytes > total || room.grownAtMs < stalledBeforeMs;
        if (givesWay && room.bytes > (largest?.bytes ?? 0)) largest = room;
      }
      if (!largest) return false;
      lose(largest);
    }
    return true;
  }

  /** Whether an event goes out. An open exchange's status and end always do, so that it is never left open. */
  function admit({ type, id }: ExchangeEvent, weight: number): boolean {
    if (type === 'end') return open.delete(id);
    if (type === 'reply') return open.has(id);
    const before = type === 'request' ? 0 : open.get(id);
    if (typeof before !== 'number') return false;
    const fits = makeRoom(weight, before + weight);
    if (type === 'data') open.set(id, fits ? before + weight : 'cut off');
    else if (fits) open.set(id, 0);
    if (!fits) countDrop();
    return fits;
  }

  function wakeIdleWaiters(): void {
    for (const wake of idleWaiters.splice(0)) wake();
  }

  function flush(): void {
    clearTimeout(timer);
    timer = undefined;
    journal.append(pending.splice(0));
    pendingBytes = 0;
    if (journal.waitingBytes() === 0) wakeIdleWaiters();
  }

  const idle = () =>
    new Promise<void>((resolve) => {
      idleWaiters.push(resolve);
      flush();
    });

  return {
    send(event) {
      const weight = weightOf(event);
      if (!admit(event, weight)) return;
      pending.push(event);
      pendingBytes += weight;
      timer ??= setTimeout(flush, FLUSH_MS);
    },
    reserve(onLost) {
      const room = { bytes: 0, grownAtMs: performance.now(), onLost };
      reserved.add(room);
      return {
        grow(bytes) {
          room.grownAtMs = performance.now();
          const fits = makeRoom(bytes, room.bytes + bytes);
          if (fits) {
            room.bytes += bytes;
            reservedBytes += bytes;
          } else lose(room);
          return fits;
        },
        release: () => release(room),
      };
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
        wakeIdleWaiters();
      }, CLOSING_SECONDS * 1000);
      await idle();
      clearTimeout(deadline);
    },
  };
}
