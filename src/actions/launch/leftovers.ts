// A leftover is a process that outlives a measured client, such as a daemon that one of its hooks has started. It has
// inherited the stand-in's address, and would fail every later request of the user's. So it is ended. To give hooks
// the user's own address and key instead would let them spend tokens at each boot.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { setTimeout } from 'node:timers/promises';

export interface Leftover {
  pid: number;
  /** The id of its process group. */
  group: number;
  /** The name of its program. Its arguments may hold a credential. */
  name: string;
}

/** Finds the processes whose environment holds a text. Undefined if this system does not tell. */
type ProcessFinder = (text: string) => Leftover[] | undefined;

const GRACE_MS = 2000;
const KILL_MS = 1000;
const POLL_MS = 25;

function findInProc(text: string): Leftover[] {
  const found: Leftover[] = [];
  for (const pid of readdirSync('/proc').filter((entry) => /^\d+$/.test(entry))) {
    try {
      if (!readFileSync(`/proc/${pid}/environ`).includes(text)) continue;
      // The fields are the id, the name in brackets, the state, the parent and the group.
      const stat = readFileSync(`/proc/${pid}/stat`, 'utf8');
      const [, name = '', group] = /\((.*)\) \S+ \d+ (\d+)/s.exec(stat) ?? [];
      found.push({ pid: Number(pid), group: Number(group), name });
    } catch {
      // The process has ended, or is another account's.
    }
  }
  return found;
}

/** For macOS and the BSDs. With `e`, ps prints each environment after the command line. */
export function findWithPs(text: string): Leftover[] | undefined {
  const args = ['xeww', '-o', 'pid=', '-o', 'pgid=', '-o', 'command='];
  const { status, stdout } = spawnSync('ps', args, { encoding: 'utf8', maxBuffer: Infinity });
  if (status !== 0) return undefined;
  const found: Leftover[] = [];
  for (const line of stdout.split('\n').filter((one) => one.includes(text))) {
    const [, pid, group, program] = /^ *(\d+) +(\d+) +(\S+)/.exec(line) ?? [];
    if (program) found.push({ pid: Number(pid), group: Number(group), name: basename(program) });
  }
  return found;
}

function findOnThisSystem(text: string): Leftover[] | undefined {
  if (process.platform === 'win32') return undefined;
  return existsSync('/proc/self/environ') ? findInProc(text) : findWithPs(text);
}

function signal(pid: number, name: NodeJS.Signals): void {
  try {
    process.kill(pid, name);
  } catch {
    // It has ended by itself.
  }
}

/**
 * Ends every process that has this address in its environment, and gives them. The address must have a random part,
 * so that only what the client started can have it. Undefined if this system cannot tell which those are.
 */
export async function endLeftovers(
  address: string,
  find: ProcessFinder = findOnThisSystem,
): Promise<Leftover[] | undefined> {
  const ended = new Map<number, Leftover>();
  const start = performance.now();
  // A process that forks and ends during one search hides its child from it, so two in a row must find nothing.
  let emptySearches = 0;
  while (emptySearches < 2 && performance.now() - start < GRACE_MS + KILL_MS) {
    const running = find(address);
    if (!running) return undefined;
    emptySearches = running.length === 0 ? emptySearches + 1 : 0;
    const isOverdue = performance.now() - start > GRACE_MS;
    for (const leftover of running) {
      if (isOverdue) signal(leftover.pid, 'SIGKILL');
      else if (!ended.has(leftover.pid)) signal(leftover.pid, 'SIGTERM');
      ended.set(leftover.pid, leftover);
    }
    await setTimeout(POLL_MS);
  }
  return [...ended.values()];
}
