import { getSystemErrorMap } from 'node:util';

/** Why a request was forwarded but not analysed. */
export const DROP_REASONS = [
  'body_size',
  'decompressed_size',
  'nesting',
  'rows',
  'queue_full',
  'encoding',
  'malformed',
  'worker',
] as const;

export type DropReason = (typeof DROP_REASONS)[number];

/** Bad usage or input: shown as one line, with exit status 2. It says what happened and what to do. */
export class InputError extends Error {}

/** A request that cannot be analysed. The proxy counts it by reason; a command refuses it. */
export class Refusal extends InputError {
  constructor(
    readonly reason: DropReason,
    message: string,
  ) {
    super(message);
  }
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** The code of a system error, such as `ENOENT`. */
export const codeOf = (error: unknown): string | undefined =>
  error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;

/** A system error in plain words, such as "no such file or directory", without its path. */
export function systemCause(error: unknown): string {
  const errno = error instanceof Error && 'errno' in error ? Number(error.errno) : NaN;
  return getSystemErrorMap().get(errno)?.[1] ?? messageOf(error);
}
