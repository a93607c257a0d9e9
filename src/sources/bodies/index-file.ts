import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { win32 } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { decodeText } from '../../base/decode.js';
import { isObject, stringOf } from '../../base/json.js';

/** A line of index.jsonl, which the client adds once a reply is whole. */
export interface Link {
  request: string;
  reply: string;
  /** NaN when the line does not say. */
  timeMs: number;
}

/** Undefined for a line that is not JSON, and null for one that joins no two files. */
function linkOf(line: string): Link | null | undefined {
  try {
    const entry: unknown = JSON.parse(line);
    if (!isObject(entry)) return undefined;
    const [request, reply] = [stringOf(entry.request_file), stringOf(entry.response_file)];
    if (!request || !reply) return null;
    return {
      // Only names are taken, so that an index cannot point outside its folder.
      request: win32.basename(request),
      reply: win32.basename(reply),
      timeMs: Date.parse(stringOf(entry.timestamp) ?? ''),
    };
  } catch {
    return undefined;
  }
}

/** Each call gives the links that were added since the last. Older releases write no index. */
export function followIndex(path: string, onFault: (fault: string) => void): () => Promise<Link[]> {
  let place = { inode: 0, bytes: 0, line: 1 };
  return async () => {
    const stats = await stat(path).catch(() => undefined);
    if (!stats) return [];
    if (stats.ino !== place.inode || stats.size < place.bytes)
      place = { inode: stats.ino, bytes: 0, line: 1 };
    if (stats.size === place.bytes) return [];

    const bytes = await buffer(createReadStream(path, { start: place.bytes }));
    const end = bytes.lastIndexOf('\n') + 1;
    // A last line with no line end is taken only when it is whole: the client may be in the middle of it.
    const taken = linkOf(decodeText(bytes.subarray(end))) === undefined ? bytes.subarray(0, end) : bytes;
    const lines = decodeText(taken).split('\n');
    const links = lines.flatMap((line, index) => {
      const link = line.trim() === '' ? null : linkOf(line);
      if (link === undefined) onFault(`${path}:${place.line + index}: not valid JSON`);
      return link ?? [];
    });
    place.bytes += taken.length;
    place.line += lines.length - 1;
    return links;
  };
}
