import { receiveMessageOnPort, type MessagePort } from 'node:worker_threads';
import { discard, pack, sizeOf, unpack, type EventBatch, type Copy } from './batch.js';

/**
 * Delivers events to the analysis thread in order, and keeps them until their exchange has been analysed. If the
 * thread dies, the next one gets them again, less the exchange that it died of.
 */
export interface Journal {
  append(copies: Copy[]): void;
  /** Delivers to this port from now on. Returns the exchanges that went down with the last port's thread. */
  attach(port: MessagePort, culprit?: string): string[];
  /** The weight of the events that have not been analysed yet. */
  waitingBytes(): number;
}

interface JournalEntry {
  batch: EventBatch;
  weight: number;
  starts: string[];
  ends: string[];
  /** The exchange of an event that is too large to copy. It has a batch to itself, whose bytes are lent. */
  largeId?: string;
}

const MIB = 1024 * 1024;
const BATCH_BYTES = MIB / 4;
/** What has been sent and not yet analysed is in memory twice. */
const WINDOW_BYTES = MIB;
/** Past this, what waits is kept in memory that is slower to get, and that the system gets back. */
const BACKLOG_BYTES = 4 * MIB;
/** Of analysed events whose reply still streams. The oldest go first. */
const KEPT_BYTES = 8 * MIB;
/** After this many threads in a row have died with no exchange in hand, nothing waits for the next. */
const MAX_FALSE_STARTS = 3;

/** An event's bytes, and about what it weighs besides. */
export const weightOf = (copy: Copy): number => sizeOf(copy) + 100;

const idsOf = (copies: Copy[], type: Copy['type']) =>
  copies.filter((copy) => copy.type === type).map(({ id }) => id);

export function createJournal(onAnalysed: () => void): Journal {
  const unsent: JournalEntry[] = [];
  const sent: JournalEntry[] = [];
  const kept: JournalEntry[] = [];
  const bytes = { unsent: 0, sent: 0, kept: 0 };
  const unfinished = new Set<string>();
  let port: MessagePort | undefined;
  let falseStarts = 0;

  function add(copies: Copy[], weight: number): void {
    if (copies.length === 0) return;
    const [starts, ends] = [idsOf(copies, 'request'), idsOf(copies, 'end')];
    const largeId = weight > BATCH_BYTES ? copies[0]?.id : undefined;
    unsent.push({
      batch: pack(copies, bytes.unsent > BACKLOG_BYTES),
      weight,
      starts,
      ends,
      largeId,
    });
    bytes.unsent += weight;
    for (const id of starts) unfinished.add(id);
  }

  function deliver(): void {
    for (let entry; port && bytes.sent < WINDOW_BYTES && (entry = unsent[0]);) {
      // A large event waits its turn here, where it is safe from a crash that another causes.
      if (entry.largeId !== undefined && sent.length > 0) return;
      unsent.shift();
      sent.push(entry);
      bytes.unsent -= entry.weight;
      bytes.sent += entry.weight;
      const { events, buffer } = entry.batch;
      const moved = entry.largeId === undefined ? Buffer.allocUnsafeSlow(buffer.byteLength).buffer : buffer;
      if (moved !== buffer) new Uint8Array(moved).set(new Uint8Array(buffer));
      const isLent = moved === buffer && entry.weight < KEPT_BYTES / 2;
      port.postMessage({ events, buffer: moved, isLent } satisfies EventBatch, [moved]);
    }
  }

  function append(copies: Copy[]): void {
    let [group, weight] = [[] as Copy[], 0];
    for (const copy of copies) {
      const more = weightOf(copy);
      if (weight + more > BATCH_BYTES) {
        add(group, weight);
        [group, weight] = [[], 0];
      }
      group.push(copy);
      weight += more;
      // The thread answers for whole batches, and an exchange that it has finished must never be sent again.
      if (copy.type === 'end') {
        add(group, weight);
        [group, weight] = [[], 0];
      }
    }
    add(group, weight);
    deliver();
  }

  function acknowledge(buffer: ArrayBuffer | null): void {
    const entry = sent.shift();
    if (!entry) return;
    bytes.sent -= entry.weight;
    for (const id of entry.ends) unfinished.delete(id);
    if (buffer) [entry.batch.buffer, entry.largeId] = [buffer, undefined];
    if (entry.largeId === undefined) {
      kept.push(entry);
      bytes.kept += entry.weight;
    }
    for (let oldest; (oldest = kept[0]); kept.shift()) {
      if (bytes.kept <= KEPT_BYTES && oldest.starts.some((id) => unfinished.has(id))) break;
      bytes.kept -= oldest.weight;
      discard(oldest.batch.buffer);
    }
    deliver();
    onAnalysed();
  }

  /** Empties the journal, and sorts the unfinished exchanges into those that can be sent again and the rest. */
  function recover(deadPort: MessagePort, culprit?: string): { again: Copy[]; lost: string[] } {
    port = undefined;
    for (let answer; (answer = receiveMessageOnPort(deadPort));)
      acknowledge(answer.message as ArrayBuffer | null);
    deadPort.close();
    falseStarts = culprit === undefined ? falseStarts + 1 : 0;
    const moved = sent.filter(({ largeId }) => largeId !== undefined);
    const copies = [kept, sent, unsent]
      .flatMap((list) => list.splice(0))
      .filter((entry) => !moved.includes(entry))
      .flatMap(({ batch }) => unpack(batch));
    const whole = new Set(idsOf(copies, 'request'));
    for (const id of [culprit, ...moved.map(({ largeId }) => largeId)])
      if (id !== undefined) whole.delete(id);
    if (falseStarts >= MAX_FALSE_STARTS) whole.clear();
    const again = copies.filter(({ id }) => whole.has(id) && unfinished.has(id));
    const lost = [...unfinished].filter((id) => !whole.has(id));
    unfinished.clear();
    bytes.unsent = bytes.sent = bytes.kept = 0;
    return { again, lost };
  }

  return {
    append,
    attach(newPort, culprit) {
      const { again, lost } = port ? recover(port, culprit) : { again: [], lost: [] };
      port = newPort.on('message', acknowledge);
      append(again);
      return lost;
    },
    waitingBytes: () => bytes.unsent + bytes.sent,
  };
}
