// What the status line shows for a session, and whether that needs a scan to stay current.
// The client asks after every message, so what is not needed each time is loaded only when it is.
import { readStatus, statusPath, type SessionStatus } from '../../history/store/status-file.js';
import { scanQueueOf } from '../background/queue.js';

// An `import` of a built-in module loads all of its parts, which takes longer.
const fs = process.getBuiltinModule('node:fs');
const paths = process.getBuiltinModule('node:path');

/** The least time between two scans, before and after the session's boot is known. */
const FIRST_SCAN_MS = 2000;
const RESCAN_MS = 15_000;
const MAX_SERVICE_LAG_MS = 60_000;

export async function currentStatus(dataDir: string, session: string): Promise<SessionStatus> {
  const saved = readStatus(statusPath(dataDir, session));
  if (saved) return saved;
  const { firstStatus } = await import('./first-status.js');
  return firstStatus(dataDir, session);
}

/** Whether a service still writes the history. A session that began through the proxy may be resumed without it. */
function isServiceWriting(dataDir: string, transcript: string): boolean {
  // A service that has stopped leaves its write-ahead log empty.
  const log = fs.statSync(paths.join(dataDir, 'history.db-wal'), { throwIfNoEntry: false });
  return (
    log !== undefined && log.size > 0 && fs.statSync(transcript).mtimeMs - log.mtimeMs < MAX_SERVICE_LAG_MS
  );
}

/**
 * Calls `startScan` with the path to read, if the transcript has grown or an earlier scan has not finished, and no
 * service is recording the session.
 */
export function scanIfDue(
  dataDir: string,
  { id, transcript, status }: { id: string; transcript: string; status: SessionStatus },
  startScan: (path: string) => void,
): void {
  const cameFromService = status.boot !== undefined && status.boot.source !== 'transcript';
  if (cameFromService && isServiceWriting(dataDir, transcript)) return;

  // The mark is an empty file, whose time is that of the session's last scan.
  const markPath = `${statusPath(dataDir, id)}.scanned`;
  const { mtimeMs } = fs.statSync(transcript);
  const mark = fs.statSync(markPath, { throwIfNoEntry: false });
  const intervalMs = status.boot ? RESCAN_MS : FIRST_SCAN_MS;
  if (mark && Date.now() - mark.mtimeMs < intervalMs) return;
  if (mark && mark.mtimeMs > mtimeMs && scanQueueOf(dataDir).isEmpty()) return;
  fs.writeFileSync(markPath, '', { mode: 0o600 });

  // The project's earlier sessions lie beside this one, and give the boot to compare with.
  const file = paths.resolve(transcript);
  const folder = paths.dirname(file);
  startScan(paths.basename(paths.dirname(folder)) === 'projects' ? folder : file);
}
