import { readdir, stat } from 'node:fs/promises';

export const REQUEST = '.request.json';
export const REPLY = '.response.json';

/** On the coarsest file systems, two changes this far apart can leave a folder with the same time. */
const CLOCK_STEP_MS = 2000;

/**
 * Each call gives the names of a folder's request and reply files. While the folder is quiet it is the
 * same set, at the cost of one `stat`: the client never deletes, so there may be a great many.
 */
export function followListing(dir: string): () => Promise<Set<string>> {
  let names = new Set<string>();
  let change = { mark: '', seenMs: 0 };
  let listedMs = 0;
  return async () => {
    const { ino, ctimeMs } = await stat(dir);
    const [mark, nowMs] = [`${ino} ${ctimeMs}`, performance.now()];
    if (mark !== change.mark) change = { mark, seenMs: nowMs };
    if (listedMs - change.seenMs > CLOCK_STEP_MS) return names;
    names = new Set((await readdir(dir)).filter((name) => name.endsWith(REQUEST) || name.endsWith(REPLY)));
    listedMs = nowMs;
    return names;
  };
}
