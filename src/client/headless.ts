import { setTimeout } from 'node:timers/promises';
import spawn from 'cross-spawn';
import { decodeText } from '../base/decode.js';
import { codeOf, InputError, systemCause } from '../base/errors.js';

export interface ClientEnd {
  /** `status 1`, or `SIGKILL`. */
  how: string;
  /** The end of what it printed. */
  output: string;
}

export interface Headless {
  /** Rejects if the client cannot be started. */
  ended: Promise<ClientEnd>;
  /** Ends the client, and the hooks and MCP servers that it started. */
  stop(): Promise<void>;
}

const GRACE_MS = 3000;
const KEPT_BYTES = 2000;
/** A server that the client left behind can hold its pipes open for ever. */
const LAST_OUTPUT_MS = 200;

export const startFault = (command: string, error: unknown, advice: string): InputError =>
  new InputError(
    `cannot start ${command}: ${codeOf(error) === 'ENOENT' ? 'not found' : systemCause(error)}; ${advice}`,
  );

/** Starts the client with no terminal, in a process group of its own. */
export function startHeadless(command: string, args: string[], env: NodeJS.ProcessEnv): Headless {
  const hasGroups = process.platform !== 'win32';
  const child = spawn(command, args, { env, stdio: ['ignore', 'pipe', 'pipe'], detached: hasGroups });
  let output = Buffer.alloc(0);
  for (const stream of [child.stdout, child.stderr]) {
    stream?.on('data', (chunk: Buffer) => (output = Buffer.concat([output, chunk]).subarray(-KEPT_BYTES)));
  }
  const closed = new Promise((resolve) => child.once('close', resolve));
  const ended = new Promise<string>((resolve, reject) => {
    child.on('error', (error) =>
      reject(startFault(command, error, 'install Claude Code, or name it with --client')),
    );
    child.once('exit', (status, signal) => resolve(signal ?? `status ${String(status)}`));
  }).then(async (how) => {
    await Promise.race([closed, setTimeout(LAST_OUTPUT_MS, undefined, { ref: false })]);
    return { how, output: decodeText(output).trim() };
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
    ended,
    async stop() {
      signal('SIGTERM');
      await Promise.race([ended.catch(() => undefined), setTimeout(GRACE_MS, undefined, { ref: false })]);
      signal('SIGKILL');
      child.stdout?.destroy();
      child.stderr?.destroy();
    },
  };
}
