import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { replaceFile } from '../base/atomic.js';
import { InputError, systemCause } from '../base/errors.js';
import { fieldsOf } from '../base/json.js';
import { compareText } from '../base/text.js';
import { hasEntry } from '../client/entries.js';
import { readFileFields } from '../client/files.js';
import type { ExtensionName } from '../model/extension.js';
import { partsOfChange } from '../model/trim-changes.js';
import type { KeptName, Trim, TrimChange } from '../model/trim.js';
import { changesInOldRecord, type OldTrim } from './old-trims.js';

// Keeps the record of each applied trim in a file of its own, beside the store. It is not in the store, since an undo
// must work when that is locked, pruned or deleted. The names that the user wants kept are in one more such file.

const folderOf = (dataDir: string) => join(dataDir, 'trims');
const pathOf = (dataDir: string, { id }: Trim) => join(folderOf(dataDir), `${id}.json`);

type StoredTrim = OldTrim & Partial<Pick<Trim, 'changes'>>;

function isTrim(value: unknown): value is StoredTrim {
  const { schema, id, time, project, removed, changes = [], also_changed, edit } = fieldsOf(value);
  const { path, entries, reverse, created } = fieldsOf(edit);
  return (
    schema === 1 &&
    [id, time, project, path].every((text) => typeof text === 'string') &&
    [removed, changes, also_changed, entries, reverse, created].every(Array.isArray)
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
    .map((trim) => ({ ...trim, changes: trim.changes ?? changesInOldRecord(trim) }))
    .sort((a, b) => compareText(a.time, b.time));

export function saveTrim(dataDir: string, trim: Trim): void {
  try {
    replaceFile(pathOf(dataDir, trim), `${JSON.stringify(trim)}\n`);
  } catch (error) {
    throw new InputError(`cannot record the trim in ${folderOf(dataDir)}: ${systemCause(error)}`);
  }
}

export const forgetTrim = (dataDir: string, trim: Trim): void =>
  rmSync(pathOf(dataDir, trim), { force: true });

/** The changes of a trim that its file still has. The user may have restored one, or taken its entry out by hand. */
export function changesInPlace({ undone_time, changes, edit }: Trim): TrimChange[] {
  if (undone_time !== null) return [];
  const settings = readFileFields(edit.path);
  return changes.filter(({ entry, restored_time }) => !restored_time && entry && hasEntry(settings, entry));
}

export const holdsIn = (trim: Trim, project: string): boolean =>
  trim.scope === 'user' || trim.project === project;

/** What trims have turned off in a project, with the parts that went with it. Switches are left out. */
export function turnedOff(dataDir: string, project: string): ExtensionName[] {
  return readTrims(dataDir)
    .filter((trim) => holdsIn(trim, project))
    .flatMap(changesInPlace)
    .flatMap((change) => {
      const { kind, name } = change;
      return kind === 'switch' ? [] : [{ kind, name }, ...partsOfChange(change)];
    });
}

const keptPathOf = (dataDir: string) => join(dataDir, 'kept.json');

function isKeptName(value: unknown): value is KeptName {
  const { name, project } = fieldsOf(value);
  return typeof name === 'string' && (project === null || typeof project === 'string');
}

export function readKept(dataDir: string): KeptName[] {
  const { kept } = readFileFields(keptPathOf(dataDir));
  return Array.isArray(kept) ? kept.filter(isKeptName) : [];
}

export function saveKept(dataDir: string, kept: KeptName[]): void {
  try {
    replaceFile(keptPathOf(dataDir), `${JSON.stringify({ schema: 1, kept }, null, 2)}\n`);
  } catch (error) {
    throw new InputError(`cannot write ${keptPathOf(dataDir)}: ${systemCause(error)}`);
  }
}

/** The names kept in a project, as `--keep` takes them. With no project, those kept in any. */
export function keptNames(dataDir: string, project: string | undefined): string[] {
  const kept = readKept(dataDir).filter(
    (one) => project === undefined || [null, project].includes(one.project),
  );
  return [...new Set(kept.map(({ name }) => name))];
}

/** Remembers names for a project. With no project they hold in all, as for `--scope user`. */
export function rememberKept(dataDir: string, project: string | undefined, names: string[]): void {
  const kept = readKept(dataDir);
  const isKnown = (name: string) =>
    kept.some((one) => one.name === name && [null, project].includes(one.project));
  const added = [...new Set(names)].filter((name) => !isKnown(name));
  if (added.length > 0)
    saveKept(dataDir, [...kept, ...added.map((name) => ({ name, project: project ?? null }))]);
}
