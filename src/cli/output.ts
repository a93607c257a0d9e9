// How a command speaks to the user beside its report, and how it ends.
import { constants } from 'node:os';
import { printable } from '../base/text.js';

/** A line for the user that is no part of the command's output. */
export function tell(message: string): void {
  process.stderr.write(`bootgauge: ${printable(message)}\n`);
}

/** A line that stands in for a report. It goes to standard error where a program reads the output. */
export function explain(message: string, format: string | undefined): void {
  const stream = format === 'json' || format === 'csv' ? process.stderr : process.stdout;
  stream.write(`${printable(message)}\n`);
}

/** Reports a bad record. The command goes on with the good ones, and ends with status 2. */
export function reportFault(fault: string): void {
  tell(fault);
  process.exitCode = 2;
}

/** Resolves once a stream has handed on all that was written to it. */
export const written = (stream: NodeJS.WriteStream): Promise<unknown> =>
  new Promise((resolve) => stream.write('', resolve));

/** Ends the process once its output is written. An exporter's retries to a dead Collector would hold it. */
export async function exitWhenWritten(): Promise<never> {
  await Promise.all([written(process.stdout), written(process.stderr)]);
  process.exit();
}

/** Ends this process as the signal would have, so that a shell's loop stops at Ctrl-C. */
export function dieOf(signal: NodeJS.Signals): void {
  process.exitCode = 128 + constants.signals[signal];
  // Any other signal would dump our core or start Node's debugger, so there the status alone must tell.
  if (['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGKILL'].includes(signal)) process.kill(process.pid, signal);
}
