import { isatty } from 'node:tty';
import spawn from 'cross-spawn';
import { startFault } from './headless.js';
import { ENDING_SIGNALS, onSignals } from './signals.js';

export interface Launch {
  command: string;
  args: string[];
  env: NodeJS.ProcessEnv;
}

/** An exit status, or the signal that ended the process. */
export type Exit = number | NodeJS.Signals;

/** A terminal sends these to the client itself. If we passed them on too, one Ctrl-C would count as two, and quit it. */
const FROM_KEYS = ['SIGINT', 'SIGQUIT'];

/** Runs a command on our own terminal, and passes it the signals that we get. */
export async function runInForeground({ command, args, env }: Launch): Promise<Exit> {
  const hasTerminal = [0, 1, 2].some((descriptor) => isatty(descriptor));
  const release = onSignals([...ENDING_SIGNALS, 'SIGUSR2'], (signal) => {
    if (!hasTerminal || !FROM_KEYS.includes(signal)) child.kill(signal);
  });
  const child = spawn(command, args, { env, stdio: 'inherit' });
  try {
    return await new Promise<Exit>((resolve, reject) => {
      child.on('error', (error) =>
        reject(startFault(command, error, 'check the command that you gave to run')),
      );
      child.once('exit', (status, signal) => resolve(signal ?? status ?? 1));
    });
  } finally {
    release();
  }
}
