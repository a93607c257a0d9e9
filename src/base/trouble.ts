import { codeOf, Refusal, type DropReason } from './errors.js';

export const ERROR_REASONS = ['upstream', 'analysis', 'reply', 'worker', 'store', 'report', 'watch'] as const;

export type ErrorReason = (typeof ERROR_REASONS)[number];

/** A problem while the service runs, which becomes a counter and a log line. Its message never quotes a request or a reply. */
export type Trouble =
  | { type: 'drop'; reason: DropReason; message: string }
  | { type: 'error'; reason: ErrorReason; message: string };

/** An unexpected error as its kind and its place. Its message could quote a prompt, and its stack a home path. */
export function placeOf(error: unknown): string {
  if (!(error instanceof Error)) return 'an unknown error';
  const frames = error.stack?.slice(error.stack.indexOf(error.message) + error.message.length) ?? '';
  const [, place] = /^ +at .*?([\w.-]+\.[cm]?[jt]s:\d+):\d+\)?$/m.exec(frames) ?? [];
  return (codeOf(error) ?? error.name) + (place ? ` at ${place}` : '');
}

export const troubleOf = (error: unknown, reason: ErrorReason): Trouble =>
  error instanceof Refusal
    ? { type: 'drop', reason: error.reason, message: error.message }
    : { type: 'error', reason, message: `an exchange could not be analysed: ${placeOf(error)}` };
