import type { MessagePort } from 'node:worker_threads';
import type { Trouble } from '../../base/trouble.js';
import { pack, sizeOf, type Copy } from './batch.js';

/** The bounded queue from one source of exchanges to the analysis thread. Nothing in it blocks. */
export interface Outbox {
  /** Ignores the events of an exchange whose request it did not take. */
  send: (copy: Copy) => void;
  /** Claims room for bytes that are not ready to send. If there is none, it counts a drop. */
  reserve(bytes: number): boolean;
  release(bytes: number): void;
  /** Sends to this port from now on. What an earlier port's thread had not finished is counted as dropped. */
  attach(port: MessagePort): void;
  /** Resolves when all that was sent has been analysed or dropped. */
  idle(): Promise<void>;
}

/** Long enough for a request to be on its way before it is copied, and for many events to share a message. */
const FLUSH_MS = 20;

/** About what an event weighs besides its bytes. */
const EVENT_BYTES = 100;

export function createOutbox(maxBytes: number, onTrouble: (trouble: Trouble) => void): Outbox {
  /** The exchanges that have begun and not ended, and whether each still sends its reply's bytes. */
  const open = new Map<string, boolean>();
  let port: MessagePort | undefined;
  let pending = { copies: [] as Copy[], bytes: 0, ends: 0 };
  const inFlight: { bytes: number; ends: number }[] = [];
  let queuedBytes = 0;
  let timer: NodeJS.Timeout | undefined;
  const waiters: (() => void)[] = [];

  function reserve(bytes: number): boolean {
    const fits = queuedBytes + bytes <= maxBytes;
    if (fits) queuedBytes += bytes;
    else {
      const message = `more than ${maxBytes} bytes would wait for analysis; see --max-queued-bytes`;
      onTrouble({ type: 'drop', reason: 'queue_full', message });
    }
    return fits;
  }

  /** Whether an event goes out. A status and an end always do, so that no exchange is left open. */
  function admit({ type, id }: Copy, bytes: number): boolean {
    if (type === 'request') return reserve(bytes) && Boolean(open.set(id, true));
    if (type === 'data') {
      if (!open.get(id)) return false;
      if (reserve(bytes)) return true;
      open.set(id, false);
      return false;
    }
    const isOpen = type === 'end' ? open.delete(id) : open.has(id);
    if (isOpen) queuedBytes += bytes;
    return isOpen;
  }

  function flush(): void {
    clearTimeout(timer);
    timer = undefined;
    const { copies, ...load } = pending;
    if (port && copies.length > 0) {
      pending = { copies: [], bytes: 0, ends: 0 };
      inFlight.push(load);
      const batch = pack(copies);
      port.postMessage(batch, [batch.buffer]);
    }
    if (copies.length === 0 && inFlight.length === 0) for (const wake of waiters.splice(0)) wake();
  }

  function writeOff(): void {
    let lost = open.size;
    for (const { bytes, ends } of [...inFlight.splice(0), pending]) {
      queuedBytes -= bytes;
      lost += ends;
    }
    open.clear();
    pending = { copies: [], bytes: 0, ends: 0 };
    while (lost-- > 0)
      onTrouble({ type: 'drop', reason: 'worker', message: 'the analysis thread was replaced' });
  }

  return {
    send(copy) {
      const bytes = sizeOf(copy) + EVENT_BYTES;
      if (!admit(copy, bytes)) return;
      pending.copies.push(copy);
      pending.bytes += bytes;
      if (copy.type === 'end') pending.ends++;
      timer ??= setTimeout(flush, FLUSH_MS);
    },
    reserve,
    release: (bytes) => void (queuedBytes -= bytes),
    attach(next) {
      if (port) {
        port.removeAllListeners('message').close();
        writeOff();
      }
      port = next.on('message', () => {
        queuedBytes -= inFlight.shift()?.bytes ?? 0;
        if (waiters.length > 0) flush();
      });
      flush();
    },
    idle: () =>
      new Promise((resolve) => {
        waiters.push(resolve);
        flush();
      }),
  };
}
