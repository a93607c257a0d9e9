import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { replaceFile } from '../base/atomic.js';
import { InputError, systemCause } from '../base/errors.js';
import { fieldsOf } from '../base/json.js';
import type { Trim } from '../model/trim.js';

// Keeps the record of each applied trim in a file of its own, beside the store. It is not in the store, since an undo
// must work when that is locked, pruned or deleted.

const folderOf = (dataDir: string) => join(dataDir, 'trims');
const pathOf = (dataDir: string, { id }: Trim) => join(folderOf(dataDir), `${id}.json`);

function isTrim(value: unknown): value is Trim {
  const { schema, id, time, project, removed, also_changed, edit } = fieldsOf(value);
  const { path, entries, reverse, created } = fieldsOf(edit);
  return (
    schema === 1 &&
    [id, time, project, path].every((text) => typeof text === 'string') &&
    [removed, also_changed, entries, reverse, created].every(Array.isArray)
  );
}

function orNone<Item>(read: () => Item[]): Item[] {
  try {
    return read();
  } catch {
    return [];
  }
}

/** Oldest first. A record that cannot be read is passed over, so that it spoils no report. */
export const readTrims = (dataDir: string): Trim[] =>
  orNone(() => readdirSync(folderOf(dataDir)))
    .filter((name) => name.endsWith('.json'))
    .flatMap((name) =>
      orNone((): unknown[] => [JSON.parse(readFileSync(join(folderOf(dataDir), name), 'utf8'))]),
    )
    .filter(isTrim)
    .sort((a, b) => a.time.localeCompare(b.time));

export function saveTrim(dataDir: string, trim: Trim): void {
  try {
    replaceFile(pathOf(dataDir, trim), `${JSON.stringify(trim)}\n`);
  } catch (error) {
    throw new InputError(`cannot record the trim in ${folderOf(dataDir)}: ${systemCause(error)}`);
  }
}

export const forgetTrim = (dataDir: string, trim: Trim): void =>
  rmSync(pathOf(dataDir, trim), { force: true });
