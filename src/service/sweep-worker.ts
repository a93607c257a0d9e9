// The thread of one sweep. It looks at every transcript under the scanned paths, and answers with the few that are new.
import { parentPort, workerData } from 'node:worker_threads';
import { openHistory } from '../history/queries/history.js';
import { foldersInUse } from '../sources/transcripts/folder-watch.js';
import { listTranscripts } from '../sources/transcripts/folders.js';
import { unreadAmong } from './catch-up.js';
import type { SweepResult, SweepTask } from './page-catch-up.js';

const { dataDir, paths } = workerData as SweepTask;
const history = openHistory(dataDir);
try {
  const listing = listTranscripts(paths);
  const result: SweepResult = {
    unread: unreadAmong(listing.files, history).map(({ path }) => path),
    toWatch: [...foldersInUse(listing), ...paths.filter((path) => path.endsWith('.jsonl'))],
  };
  parentPort?.postMessage(result);
} finally {
  history.close();
}
