/**
 * What a thread and its host both see. It is in shared memory, so the host can read it even when the thread is
 * stuck or dead and sends no more messages.
 */
export interface ThreadStatus {
  /** How many of the thread's messages the host has yet to take. */
  unread: Int32Array;
  /** Rises as each piece of work begins and ends, and now and then in between. A stuck thread's stands still. */
  pulse: Int32Array;
  /** The name of the work in hand: an exchange's id, or a transcript's path. */
  workName: SharedArrayBuffer;
  /** The length of that name. It is 0 while there is no work in hand. */
  workNameBytes: Int32Array;
}

/** Holds the longest path that Windows allows. */
const MAX_NAME_BYTES = 65_536;

const sharedCount = () => new Int32Array(new SharedArrayBuffer(4));

export const createThreadStatus = (): ThreadStatus => ({
  unread: sharedCount(),
  pulse: sharedCount(),
  workName: new SharedArrayBuffer(MAX_NAME_BYTES),
  workNameBytes: sharedCount(),
});

export function beat({ pulse }: ThreadStatus): void {
  Atomics.add(pulse, 0, 1);
}

export function beginWork(status: ThreadStatus, name: string): void {
  Atomics.store(status.workNameBytes, 0, Buffer.from(status.workName).write(name, 'utf16le'));
  beat(status);
}

export function endWork(status: ThreadStatus): void {
  Atomics.store(status.workNameBytes, 0, 0);
  beat(status);
}

export const isWorking = ({ workNameBytes }: ThreadStatus): boolean => Atomics.load(workNameBytes, 0) > 0;

export function workInHand(status: ThreadStatus): string | undefined {
  const bytes = Atomics.load(status.workNameBytes, 0);
  return bytes > 0 ? Buffer.from(status.workName).toString('utf16le', 0, bytes) : undefined;
}
