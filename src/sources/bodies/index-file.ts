import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { win32 } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { decodeText } from '../../base/decode.js';
import { isObject, stringOf } from '../../base/json.js';

/** A line of index.jsonl, which the client adds once a reply is whole. */
export interface IndexLink {
  request: string;
  reply: string;
  /** NaN when the line does not say. */
  timeMs: number;
}

/** Undefined for a line that is not JSON, and null for one that joins no two files. */
function linkOf(line: string): IndexLink | null | undefined {
  try {
    const record: unknown = JSON.parse(line);
    if (!isObject(record)) return undefined;
    const request = stringOf(record.request_file);
    const reply = stringOf(record.response_file);
    if (!request || !reply) return null;
    return {
      // Only names are taken, so that an index cannot point outside its folder.
      request: win32.basename(request),
      reply: win32.basename(reply),
      timeMs: Date.parse(stringOf(record.timestamp) ?? ''),
    };
  } catch {
    return undefined;
  }
}

/** Each call gives the links that were added since the last. Older releases write no index. */
export function followIndex(path: string, onFault: (fault: string) => void): () => Promise<IndexLink[]> {
  let position = { inode: 0, bytes: 0, line: 1 };
  return async () => {
    const stats = await stat(path).catch(() => undefined);
    if (!stats) return [];
    if (stats.ino !== position.inode || stats.size < position.bytes)
      position = { inode: stats.ino, bytes: 0, line: 1 };
    if (stats.size === position.bytes) return [];

    const bytes = await buffer(createReadStream(path, { start: position.bytes }));
    const end = bytes.lastIndexOf('\n') + 1;
    // A last line with no line end is taken only when it is whole: the client may be in the middle of it.
    const taken = linkOf(decodeText(bytes.subarray(end))) === undefined ? bytes.subarray(0, end) : bytes;
    const lines = decodeText(taken).split('\n');
    const links: IndexLink[] = [];
    for (const [index, line] of lines.entries()) {
      const link = line.trim() === '' ? null : linkOf(line);
      if (link === undefined) onFault(`${path}:${position.line + index}: not valid JSON`);
      if (link) links.push(link);
    }
    position.bytes += taken.length;
    position.line += lines.length - 1;
    return links;
  };
}
