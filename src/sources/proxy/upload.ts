import { IncomingMessage, type ClientRequest } from 'node:http';

const SMALL_BYTES = 1024;
/** This many small chunks are joined into one. A connection that sends more waits for the event loop's next pass. */
const JOINED_CHUNKS = 256;
/** How far a request may be ahead of the upstream. With Node's 16 kB, each large chunk would pause the socket. */
const AHEAD_BYTES = 256 * 1024;

/**
 * A request that joins the small chunks of its body. A chunk costs hundreds of bytes of memory however short it is,
 * and one packet can hold thousands.
 */
export class JoiningRequest extends IncomingMessage {
  #small: Buffer[] = [];
  #smallThisPass = 0;

  override push(chunk: Buffer | null): boolean {
    if (chunk === null || chunk.length >= SMALL_BYTES) {
      this.#flush();
      return super.push(chunk);
    }
    this.#smallThisPass++;
    if (this.#smallThisPass === 1) {
      setImmediate(() => this.#endPass());
      return super.push(chunk);
    }
    if (this.#small.length === JOINED_CHUNKS) this.#flush();
    this.#small.push(chunk);
    return this.#smallThisPass < JOINED_CHUNKS;
  }

  #flush(): void {
    if (this.#small.length > 0) super.push(Buffer.concat(this.#small.splice(0)));
  }

  #endPass(): void {
    this.#smallThisPass = 0;
    this.#flush();
  }
}

/** Streams a request's body to the upstream at the upstream's pace. Returns the function that stops it. */
export function passUpload(request: IncomingMessage, outgoing: ClientRequest): () => void {
  const end = () => outgoing.end();

  function pass(chunk: Buffer): void {
    if (outgoing.write(chunk)) return;
    if (chunk.length < SMALL_BYTES || outgoing.writableLength > AHEAD_BYTES) request.pause();
  }

  function stop(): void {
    request.off('data', pass).off('end', end).resume();
  }

  request.on('data', pass).on('end', end);
  outgoing.on('drain', () => request.resume()).on('close', stop);
  return stop;
}
