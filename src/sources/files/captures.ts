import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { codeOf, systemCause } from '../../base/errors.js';
import type { BodyLimits } from '../../wire/body.js';
import { isTranscriptRecord } from '../transcripts/captures.js';
import type { CaptureOrFault } from './capture.js';
import { readDocuments } from './documents.js';
import { readFolder } from './folder.js';
import { readLines } from './lines.js';
import { readValue } from './records.js';
import { readTranscript } from './transcript.js';

/** A file of another kind has a fault on every line, and the first few say all that there is to say. */
const MAX_FAULTS = 10;

const nameOfInput = (path: string): string => (path === '-' ? 'standard input' : path);

/**
 * Lets a caller read JSON values that are not requests, such as saved boots. It returns undefined for any
 * other value.
 */
type ExtraReader<Item> = (value: unknown, where: string) => Item | undefined;

async function* startingWith<Value>(first: Value, rest: AsyncIterable<Value>): AsyncGenerator<Value> {
  yield first;
  yield* rest;
}

async function* readPath<Item>(path: string, limits: BodyLimits, readExtra?: ExtraReader<Item>) {
  const name = nameOfInput(path);
  try {
    if (path !== '-' && (await stat(path)).isDirectory()) {
      yield* readFolder(path, limits);
      return;
    }
    const lines = readLines(path === '-' ? process.stdin : createReadStream(path));
    const documents = readDocuments(lines, limits.maxNesting);
    for await (const document of documents) {
      const where = `${name}:${document.line}`;
      if ('cause' in document) {
        yield { fault: `${where}: ${document.cause}` };
        continue;
      }
      if (isTranscriptRecord(document.value)) {
        yield* readTranscript(startingWith(document, documents), name, path === '-' ? undefined : path);
        return;
      }
      const item = readExtra?.(document.value, where);
      yield* item ? [item] : readValue(document.value, where, limits);
    }
  } catch (error) {
    if (!codeOf(error)) throw error;
    yield { fault: `cannot read ${name}: ${systemCause(error)}` };
  }
}

/**
 * Yields every Messages request in a file, a raw-bodies folder or standard input (`-`). Of a transcript it
 * yields only the boots. Bad input never throws: it is yielded as a fault, and reading goes on. There is
 * always at least one item.
 */
export async function* readCaptures<Item extends object = never>(
  path: string,
  limits: BodyLimits,
  readExtra?: ExtraReader<Item>,
): AsyncGenerator<CaptureOrFault | Item> {
  let items = 0;
  let faults = 0;
  let aside: string | undefined;
  for await (const item of readPath(path, limits, readExtra)) {
    if ('fault' in item && 'isAside' in item) {
      aside ??= item.fault;
      continue;
    }
    items++;
    if ('fault' in item) faults++;
    if (!('fault' in item) || faults <= MAX_FAULTS) yield item;
  }
  const name = nameOfInput(path);
  if (items === 0) yield { fault: aside ?? `${name}: holds no Messages request` };
  if (faults > MAX_FAULTS) yield { fault: `${name}: ${faults - MAX_FAULTS} more cannot be read` };
}
