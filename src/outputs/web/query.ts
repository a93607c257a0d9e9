import type { Context } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { parseSince, type Day } from '../../base/day.js';
import { InputError } from '../../base/errors.js';

const MAX_LIMIT = 10_000;

/** Ends a request that the API will not answer. The message says why. */
export function reject(status: 400 | 404, message: string): never {
  throw new HTTPException(status, { message });
}

/** A misspelt filter would match everything, so a parameter that is not known is refused. */
export function queryParameters<const Name extends string>(
  { req }: Context,
  names: readonly Name[],
): Partial<Record<Name, string>> {
  const query = new URL(req.url).searchParams;
  for (const name of query.keys()) {
    if (!names.includes(name as Name)) {
      const known = names.length > 0 ? names.join(', ') : 'none';
      reject(400, `there is no parameter ${JSON.stringify(name)}; this path takes ${known}`);
    }
    if (query.getAll(name).length > 1) reject(400, `${name} is given more than once`);
  }
  return Object.fromEntries(query) as Partial<Record<Name, string>>;
}

export function limitOf(text: string): number {
  if (/^[1-9]\d*$/.test(text) && Number(text) <= MAX_LIMIT) return Number(text);
  return reject(400, `limit must be a whole number from 1 to ${MAX_LIMIT}`);
}

export function sinceOf(text: string): Day | undefined {
  try {
    return parseSince(text);
  } catch (error) {
    // The message is worded for the flag.
    if (error instanceof InputError) reject(400, error.message.replace(/^--/, ''));
    throw error;
  }
}
