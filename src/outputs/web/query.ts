import { parseSince, type Day } from '../../base/day.js';
import { InputError } from '../../base/errors.js';

/** A request that the API will not answer. The message says why. */
export class Rejection extends Error {
  constructor(
    readonly status: 400 | 404,
    message: string,
  ) {
    super(message);
  }
}

const MAX_LIMIT = 10_000;

/** A misspelt filter would match everything, so a parameter that is not known is refused. */
export function parametersOf<const Name extends string>(
  query: URLSearchParams,
  names: readonly Name[],
): Partial<Record<Name, string>> {
  for (const name of query.keys()) {
    if (!names.includes(name as Name)) {
      const known = names.length > 0 ? names.join(', ') : 'none';
      throw new Rejection(400, `there is no parameter ${JSON.stringify(name)}; this path takes ${known}`);
    }
    if (query.getAll(name).length > 1) throw new Rejection(400, `${name} is given more than once`);
  }
  return Object.fromEntries(query) as Partial<Record<Name, string>>;
}

export function limitOf(text: string): number {
  if (/^[1-9]\d*$/.test(text) && Number(text) <= MAX_LIMIT) return Number(text);
  throw new Rejection(400, `limit must be a whole number from 1 to ${MAX_LIMIT}`);
}

export function sinceOf(text: string): Day | undefined {
  try {
    return parseSince(text);
  } catch (error) {
    // The message is worded for the flag.
    throw error instanceof InputError ? new Rejection(400, error.message.replace(/^--/, '')) : error;
  }
}
