import { setTimeout } from 'node:timers/promises';
import spawn from 'cross-spawn';
import { decodeText } from '../../base/decode.js';
import { codeOf, InputError, systemCause } from '../../base/errors.js';

export interface HeadlessClient {
  /** The id of its process, and so of its process group. Undefined if it could not be started. */
  pid: number | undefined;
  /** Says how it ended, such as `status 1` or `SIGKILL`. Rejects if the client cannot be started. */
  ended: Promise<string>;
  /** What it has printed so far, or the end of that. */
  printed(): { stdout: string; stderr: string };
  /** Ends the client, and the hooks and MCP servers that it started. */
  stop(): Promise<void>;
}

const GRACE_MS = 3000;
const KEPT_BYTES = 4_000_000;
/** How long to wait for output after the client has ended. A server that it left can hold its pipes open for ever. */
const LAST_OUTPUT_MS = 200;

export const startFault = (command: string, error: unknown, advice: string): InputError =>
  new InputError(
    `cannot start ${command}: ${codeOf(error) === 'ENOENT' ? 'not found' : systemCause(error)}; ${advice}`,
  );

/** Starts the client with no terminal, in a process group of its own. */
export function startHeadless(command: string, args: string[], env: NodeJS.ProcessEnv): HeadlessClient {
  const hasGroups = process.platform !== 'win32';
  const child = spawn(command, args, { env, stdio: ['ignore', 'pipe', 'pipe'], detached: hasGroups });
  const output = { stdout: Buffer.alloc(0), stderr: Buffer.alloc(0) };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name]?.on('data', (chunk: Buffer) => {
      output[name] = Buffer.concat([output[name], chunk]).subarray(-KEPT_BYTES);
    });
  }
  const closed = new Promise((resolve) => child.once('close', resolve));
  const ended = new Promise<string>((resolve, reject) => {
    child.on('error', (error) =>
      reject(startFault(command, error, 'install Claude Code, or name it with --client')),
    );
    child.once('exit', (status, signal) => resolve(signal ?? `status ${String(status)}`));
  }).then(async (how) => {
    await Promise.race([closed, setTimeout(LAST_OUTPUT_MS, undefined, { ref: false })]);
    return how;
  });

  function signal(name: NodeJS.Signals): void {
    if (child.pid === undefined) return;
    try {
      if (hasGroups) process.kill(-child.pid, name);
      else spawn.sync('taskkill', ['/pid', String(child.pid), '/t', '/f']);
    } catch {
      // The whole group has ended.
    }
  }

  return {
    pid: child.pid,
    ended,
    printed: () => ({ stdout: decodeText(output.stdout), stderr: decodeText(output.stderr) }),
    async stop() {
      signal('SIGTERM');
      await Promise.race([ended.catch(() => undefined), setTimeout(GRACE_MS, undefined, { ref: false })]);
      signal('SIGKILL');
      child.stdout?.destroy();
      child.stderr?.destroy();
    },
  };
}
