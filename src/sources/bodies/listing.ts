import { readdir, stat } from 'node:fs/promises';

export const REQUEST_SUFFIX = '.request.json';
export const REPLY_SUFFIX = '.response.json';

/** On the coarsest file systems, two changes this far apart can leave a folder with the same time. */
const CLOCK_STEP_MS = 2000;

/**
 * Each call gives the names of a folder's request and reply files. The client never deletes them, so there
 * may be a great many. While the folder is unchanged, a call costs one `stat` and gives the same set again.
 */
export function followListing(dir: string): () => Promise<Set<string>> {
  let names = new Set<string>();
  let change = { mark: '', noticedMs: 0 };
  let listedMs = 0;
  return async () => {
    const { ino, ctimeMs } = await stat(dir);
    const mark = `${ino} ${ctimeMs}`;
    const nowMs = performance.now();
    if (mark !== change.mark) change = { mark, noticedMs: nowMs };
    if (listedMs - change.noticedMs > CLOCK_STEP_MS) return names;
    names = new Set(
      (await readdir(dir)).filter((name) => name.endsWith(REQUEST_SUFFIX) || name.endsWith(REPLY_SUFFIX)),
    );
    listedMs = nowMs;
    return names;
  };
}
