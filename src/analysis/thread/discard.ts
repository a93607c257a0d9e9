import { MessageChannel } from 'node:worker_threads';

const { port1: closedPort } = new MessageChannel();
closedPort.close();

/**
 * Frees the memory of these bytes now, by moving it to a closed port. Nothing may use them afterwards. Left to the
 * garbage collector, request bodies gather: 100 turns of 1 MB then leave the process 70 MB larger.
 */
export function discard(bytes: Uint8Array): void {
  // Node cuts small buffers from a pool, whose other parts are still in use.
  const hasOwnMemory = bytes.length > 0 && bytes.length === bytes.buffer.byteLength;
  if (hasOwnMemory) closedPort.postMessage(null, [bytes.buffer as ArrayBuffer]);
}
