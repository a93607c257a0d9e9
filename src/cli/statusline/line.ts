// Prints the status line. The client runs this after every message, so it is built as one file, and it reads the
// usual command lines by itself. command.ts is the ordinary command, for any other.
import { scanInBackground } from '../../actions/background/start.js';
import { currentStatus, scanIfDue } from '../../actions/statusline/status.js';
import { renderStatus } from '../../outputs/report/status.js';

const fs = process.getBuiltinModule('node:fs');
const paths = process.getBuiltinModule('node:path');

/** What we use of the JSON that the client passes. */
interface ClientState {
  session_id?: unknown;
  transcript_path?: unknown;
}

/** Reads until the input ends. A descriptor that does not block has to be read as a stream. */
async function readInput(): Promise<string> {
  const chunks: Buffer[] = [];
  try {
    const chunk = Buffer.allocUnsafe(65_536);
    for (let size = fs.readSync(0, chunk); size > 0; size = fs.readSync(0, chunk)) {
      chunks.push(Buffer.from(chunk.subarray(0, size)));
    }
  } catch {
    for await (const chunk of process.stdin) chunks.push(chunk as Buffer);
  }
  return Buffer.concat(chunks).toString();
}

/** Prints the line for the session that standard input names, or else nothing. It never throws. */
export async function printStatus(dataDir: string, configFile?: string): Promise<void> {
  try {
    const { session_id, transcript_path } = JSON.parse(await readInput()) as ClientState;
    if (typeof session_id !== 'string' || session_id === '') return;
    const status = await currentStatus(dataDir, session_id);
    const line = renderStatus(status);
    if (line !== '') fs.writeSync(1, `${line}\n`);
    if (typeof transcript_path !== 'string') return;
    const session = { id: session_id, transcript: transcript_path, status };
    const program = process.argv[1] ?? '';
    scanIfDue(dataDir, session, (path) => scanInBackground(path, { program, dataDir, configFile }));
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
    arg.startsWith('--data-dir=') ? ['--data-dir', arg.slice('--data-dir='.length)] : arg,
  );
  const isUsual = flag === undefined || (flag === '--data-dir' && value && more.length === 0);
  if (!isUsual || process.env.BOOTGAUGE_CONFIG || fs.fstatSync(0).isCharacterDevice()) return false;
  await printStatus(value ?? (process.env.BOOTGAUGE_DATA_DIR || defaultDataDir()));
  return true;
}
