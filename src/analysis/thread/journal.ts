import { receiveMessageOnPort, type MessagePort } from 'node:worker_threads';
import { sum } from '../../base/sums.js';
import type { ExchangeEvent } from '../exchange.js';
import { discard } from './discard.js';
import { bytesOfEvent, packEvents } from './packing.js';

/**
 * Delivers events to the analysis thread in order, and keeps them until their exchange has been analysed. If the
 * thread dies, the next one gets them again, less the exchange that it died of.
 */
export interface Journal {
  append(events: ExchangeEvent[]): void;
  /** Delivers to this port from now on. Returns the ids of the exchanges that were lost with the last thread. */
  attach(port: MessagePort, culprit?: string): string[];
  /** The weight of the events that have not been analysed yet. */
  waitingBytes(): number;
}

/** The events of one message. The thread answers each message once it has analysed all of them. */
interface EventBatch {
  events: ExchangeEvent[];
  weight: number;
}

const MIB = 1024 * 1024;
const BATCH_BYTES = MIB / 4;
/** What has been sent and not yet analysed is in memory twice, so no more is sent while this much is. */
const WINDOW_BYTES = MIB;
/** This much is kept of the events that have been analysed while their reply still streams. The oldest go first. */
const KEPT_BYTES = 8 * MIB;
/** A larger body is moved to the thread, since a copy would take too much memory. So it cannot be sent again. */
const MAX_COPIED_BYTES = 4 * MIB;
/** After this many crashes in a row that no exchange caused, nothing is kept for the next thread. */
const MAX_UNEXPLAINED_CRASHES = 3;

/** About what an event's objects take in memory, besides its bytes. */
const EVENT_BYTES = 500;

/** An event's weight is about the memory that it takes. */
export const weightOf = (event: ExchangeEvent): number => EVENT_BYTES + bytesOfEvent(event).length;

/** The memory of a body that is too large to copy. Such a request has a batch to itself. */
function bodyToMove({ events: [event] }: EventBatch): ArrayBuffer | undefined {
  const isLarge = event?.type === 'request' && event.body.length > MAX_COPIED_BYTES;
  return isLarge ? (event.body.buffer as ArrayBuffer) : undefined;
}

function inBatches(events: ExchangeEvent[]): EventBatch[] {
  const batches: EventBatch[] = [];
  for (const event of events) {
    const weight = weightOf(event);
    const last = batches.at(-1);
    // An exchange's end also ends its batch. Otherwise a crash later in that batch would have it analysed twice.
    if (last && last.events.at(-1)?.type !== 'end' && last.weight + weight <= BATCH_BYTES) {
      last.events.push(event);
      last.weight += weight;
    } else batches.push({ events: [event], weight });
  }
  return batches;
}

const totalWeight = (batches: EventBatch[]) => sum(batches.map(({ weight }) => weight));

const requestIds = (events: ExchangeEvent[]) =>
  events.filter(({ type }) => type === 'request').map(({ id }) => id);

export function createJournal(onAnalysed: () => void): Journal {
  // A batch passes through these three lists in turn.
  const unsent: EventBatch[] = [];
  const sent: EventBatch[] = [];
  const kept: EventBatch[] = [];
  let waitingBytes = 0;
  let keptBytes = 0;
  /** The exchanges whose end has not been analysed yet. */
  const unfinished = new Set<string>();
  let port: MessagePort | undefined;
  let unexplainedCrashes = 0;

  function deliver(): void {
    while (port && unsent[0] && totalWeight(sent) < WINDOW_BYTES) {
      const batch = unsent[0];
      const moved = bodyToMove(batch);
      // A body that will be moved waits here until its turn, where it is safe from a crash that another causes.
      if (moved && sent.length > 0) return;
      const packed = packEvents(batch.events, moved);
      port.postMessage(packed, [packed.buffer]);
      if (moved) batch.events = [];
      unsent.shift();
      sent.push(batch);
    }
  }

  function append(events: ExchangeEvent[]): void {
    for (const id of requestIds(events)) unfinished.add(id);
    for (const batch of inBatches(events)) {
      unsent.push(batch);
      waitingBytes += batch.weight;
    }
    deliver();
  }

  const isNeeded = ({ events }: EventBatch) => requestIds(events).some((id) => unfinished.has(id));

  function forgetOldest(): void {
    while (kept[0] && (keptBytes > KEPT_BYTES || !isNeeded(kept[0]))) {
      keptBytes -= kept[0].weight;
      for (const event of kept[0].events) if (event.type === 'request') discard(event.body);
      kept.shift();
    }
  }

  function onAnswer(): void {
    const batch = sent.shift();
    if (!batch) return;
    waitingBytes -= batch.weight;
    for (const { type, id } of batch.events) if (type === 'end') unfinished.delete(id);
    if (batch.events.length > 0) {
      kept.push(batch);
      keptBytes += batch.weight;
    }
    forgetOldest();
    deliver();
    onAnalysed();
  }

  /** Queues again each unfinished exchange that is still whole, and returns the ids of the others. */
  function recover(deadPort: MessagePort, culprit: string | undefined): string[] {
    port = undefined;
    // The thread's last answers may not have been read yet.
    while (receiveMessageOnPort(deadPort)) onAnswer();
    deadPort.close();
    unexplainedCrashes = culprit === undefined ? unexplainedCrashes + 1 : 0;

    const events = [...kept.splice(0), ...sent.splice(0), ...unsent.splice(0)].flatMap(
      (batch) => batch.events,
    );
    const candidates = unexplainedCrashes < MAX_UNEXPLAINED_CRASHES ? requestIds(events) : [];
    const saved = new Set(candidates.filter((id) => id !== culprit && unfinished.has(id)));
    const lost = [...unfinished].filter((id) => !saved.has(id));
    unfinished.clear();
    waitingBytes = 0;
    keptBytes = 0;
    append(events.filter(({ id }) => saved.has(id)));
    return lost;
  }

  return {
    append,
    attach(newPort, culprit) {
      const lost = port ? recover(port, culprit) : [];
      port = newPort;
      port.on('message', onAnswer);
      deliver();
      return lost;
    },
    waitingBytes: () => waitingBytes,
  };
}
