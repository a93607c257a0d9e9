import { createRequire } from 'node:module';
import util from 'node:util';
import type HttpProxy from 'http-proxy';

// http-proxy takes util._extend as it loads, and Node 22 and later warn at its first use (DEP0060).
// Only the relay's thread sees this replacement, and no warning is filtered.
Object.assign(util, { _extend: Object.assign });

export const httpProxy = createRequire(import.meta.url)('http-proxy') as typeof HttpProxy;

/**
 * http-proxy writes the outgoing request's options into the object that it is given as `ssl`. It would
 * tidy the path and merge the headers. These properties cannot be written, so they go out as they are.
 */
export const readOnlyOptions = (path: string, rawHeaders: string[], maxHeaderSize: number): object =>
  Object.defineProperties(
    { maxHeaderSize },
    { path: { value: path, enumerable: true }, headers: { value: rawHeaders, enumerable: true } },
  );
