import { isUtf8 } from 'node:buffer';
import { encodingOf } from '../../base/decode.js';

export interface NumberedLine {
  /** From 1. */
  number: number;
  /** With no line end and no byte order mark. */
  text: string;
  /** False when some of its bytes are not UTF-8, as in a file saved in a Windows code page. */
  isUnicode: boolean;
}

const LINE_FEED = 0x0a;

async function* asUtf8(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let head = Buffer.alloc(0);
  let convert: ((bytes: Buffer) => Buffer) | undefined;
  for await (const chunk of chunks) {
    if (convert) {
      yield convert(chunk);
      continue;
    }
    head = Buffer.concat([head, chunk]);
    if (head.length < 2) continue;
    const decoder = new TextDecoder(encodingOf(head));
    convert = (bytes) =>
      decoder.encoding === 'utf-8' ? bytes : Buffer.from(decoder.decode(bytes, { stream: true }));
    yield convert(head);
  }
  if (!convert) yield head;
}

/** The lines of a stream in UTF-8 or UTF-16. A log of any length takes the memory of one line. */
export async function* readLines(chunks: AsyncIterable<Buffer>): AsyncGenerator<NumberedLine> {
  let number = 0;
  let parts: Buffer[] = [];
  const finish = (): NumberedLine => {
    const bytes = Buffer.concat(parts);
    parts = [];
    // Files that were joined with `cat` have a byte order mark in the middle.
    return { number: ++number, text: bytes.toString().replace(/^\ufeff|\r$/g, ''), isUnicode: isUtf8(bytes) };
  };
  for await (let chunk of asUtf8(chunks)) {
    for (let end = chunk.indexOf(LINE_FEED); end >= 0; end = chunk.indexOf(LINE_FEED)) {
      parts.push(chunk.subarray(0, end));
      yield finish();
      chunk = chunk.subarray(end + 1);
    }
    if (chunk.length > 0) parts.push(chunk);
  }
  if (parts.length > 0) yield finish();
}
