import { readStatus, statusPath } from '../../history/store/status-file.js';
import { renderStatus } from '../../outputs/report/status.js';

// The client runs this after every message. What is not needed each time is loaded only when it is.

const fs = process.getBuiltinModule('node:fs');
const paths = process.getBuiltinModule('node:path');

/** The least time between two scans, before and after the session's boot is known. */
const FIRST_SCAN_MS = 2000;
const RESCAN_MS = 15_000;
const MAX_SERVICE_LAG_MS = 60_000;

/** What we use of the JSON that the client passes. */
interface ClientState {
  session_id?: unknown;
  transcript_path?: unknown;
}

/** Reads until the input ends. A descriptor that does not block has to be read as a stream. */
async function readInput(): Promise<string> {
  const chunks: Buffer[] = [];
  try {
    for (let chunk = Buffer.allocUnsafe(65_536), size; (size = fs.readSync(0, chunk)) > 0;) {
      chunks.push(Buffer.from(chunk.subarray(0, size)));
    }
  } catch {
    for await (const chunk of process.stdin) chunks.push(chunk as Buffer);
  }
  return Buffer.concat(chunks).toString();
}

/** Whether a service still writes the store. A session that began through the proxy may be resumed without it. */
function keepsUp(dataDir: string, transcript: string): boolean {
  // A service that has stopped leaves its write-ahead log empty.
  const log = fs.statSync(paths.join(dataDir, 'history.db-wal'), { throwIfNoEntry: false });
  return (
    log !== undefined && log.size > 0 && fs.statSync(transcript).mtimeMs - log.mtimeMs < MAX_SERVICE_LAG_MS
  );
}

/** With no service to record the session, a scan in the background does. Its result shows at a later call. */
function scanIfGrown(transcript: string, markPath: string, intervalMs: number, flags: string[]): void {
  const { mtimeMs } = fs.statSync(transcript);
  const mark = fs.statSync(markPath, { throwIfNoEntry: false });
  if (mark && (mark.mtimeMs > mtimeMs || Date.now() - mark.mtimeMs < intervalMs)) return;
  fs.writeFileSync(markPath, '', { mode: 0o600 });
  // The project's earlier sessions lie beside this one, and give the boot to compare with.
  const folder = paths.dirname(transcript);
  const target = paths.basename(paths.dirname(folder)) === 'projects' ? folder : transcript;
  const args = [process.argv[1] ?? '', 'scan', '--format', 'json', ...flags, '--', target];
  process
    .getBuiltinModule('node:child_process')
    .spawn(process.execPath, args, { detached: true, stdio: 'ignore', windowsHide: true })
    .on('error', () => undefined)
    .unref();
}

/** Prints the line for the session that standard input names, or else nothing. It never throws. */
export async function printStatus(dataDir: string, configFile?: string): Promise<void> {
  try {
    const { session_id, transcript_path } = JSON.parse(await readInput()) as ClientState;
    if (typeof session_id !== 'string' || session_id === '') return;
    const path = statusPath(dataDir, session_id);
    const status = readStatus(path) ?? (await import('./first-status.js')).firstStatus(dataDir, session_id);
    const line = renderStatus(status);
    if (line !== '') fs.writeSync(1, `${line}\n`);
    const isLive = status.boot !== undefined && status.boot.source !== 'transcript';
    if (typeof transcript_path !== 'string' || (isLive && keepsUp(dataDir, transcript_path))) return;
    scanIfGrown(transcript_path, `${path}.scanned`, status.boot ? RESCAN_MS : FIRST_SCAN_MS, [
      ...['--data-dir', dataDir],
      ...(configFile === undefined ? [] : ['--config', configFile]),
    ]);
  } catch {
    // An error would stand in the client's status line for the rest of the session.
  }
}

/** The default of `--data-dir`. The library that gives it to the settings takes a third of our time to load. */
export function defaultDataDir(): string {
  const { LOCALAPPDATA, XDG_STATE_HOME } = process.env;
  const inHome = (...names: string[]) => paths.join(process.getBuiltinModule('node:os').homedir(), ...names);
  if (process.platform === 'darwin') return inHome('Library', 'Application Support', 'bootgauge');
  if (process.platform === 'win32')
    return paths.join(LOCALAPPDATA || inHome('AppData', 'Local'), 'bootgauge', 'Data');
  return paths.join(XDG_STATE_HOME || inHome('.local', 'state'), 'bootgauge');
}

/** Serves the usual command lines without the argument parser or the settings. False for any other. */
export async function runQuickly(args: string[]): Promise<boolean> {
  const [flag, value, ...more] = args.flatMap((arg) =>
    arg.startsWith('--data-dir=') ? ['--data-dir', arg.slice(11)] : arg,
  );
  const isUsual = flag === undefined || (flag === '--data-dir' && value && more.length === 0);
  if (!isUsual || process.env.BOOTGAUGE_CONFIG || fs.fstatSync(0).isCharacterDevice()) return false;
  await printStatus(value ?? (process.env.BOOTGAUGE_DATA_DIR || defaultDataDir()));
  return true;
}
