// `trim --restore`: puts back one thing that a trim turned off, and remembers not to propose it again.

import { dayOf } from '../../base/day.js';
import { InputError } from '../../base/errors.js';
import { quotedWord } from '../../base/shell.js';
import { hasEntry } from '../../client/entries.js';
import { currentEnvironment } from '../../client/environment.js';
import { readFileFields } from '../../client/files.js';
import { settingsFiles } from '../../client/settings-files.js';
import { changesInPlace, readTrims, rememberKept, saveTrim } from '../../history/trims.js';
import { entryKey, serverId, toolKey } from '../../model/names.js';
import { changeKey, changeTitle, takesOut } from '../../model/trim-changes.js';
import { matchesFor, restoreCommand, type NameMatch } from '../../model/trim-names.js';
import type { RestoreReport } from '../../model/trim-report.js';
import type { Trim, TrimChange } from '../../model/trim.js';
import { withoutEntries } from './partial-undo.js';
import { readEditable, revertEdit, writeText } from './settings-file.js';

const notRestored = (trims: Trim[]) =>
  trims.flatMap(({ changes }) => changes).filter(({ restored_time }) => restored_time === null);

const standingTrims = (dataDir: string) =>
  readTrims(dataDir).filter(({ undone_time }) => undone_time === null);

/** What `--restore` is about to do. `trims` are those that turned the thing off. */
export interface RestorePlan extends NameMatch {
  trims: Trim[];
  /** The files that still have its entry. */
  files: string[];
  /** What other trims of the same sessions turn off. */
  others: TrimChange[];
}

function whyUnknown(given: string, trims: Trim[], dataDir: string): string {
  const [earlier] = matchesFor(
    given,
    trims.flatMap(({ changes }) => changes),
  );
  const restoredTime = earlier?.change.restored_time;
  if (restoredTime) return `${changeTitle(earlier.change)} was restored already, on ${dayOf(restoredTime)}`;

  const elsewhere = standingTrims(dataDir).find((trim) => matchesFor(given, notRestored([trim])).length > 0);
  if (elsewhere) {
    const flags = `--project ${quotedWord(elsewhere.project)} --scope ${elsewhere.scope}`;
    return `no trim here turned off "${given}", but one in ${elsewhere.edit.path} did; add ${flags}`;
  }
  const similar = notRestored(trims).filter(({ name }) => name.toLowerCase().includes(given.toLowerCase()));
  const hint = similar.length > 0 ? ` (there is ${similar.slice(0, 3).map(changeTitle).join(', ')})` : '';
  return `no trim here turned off "${given}"${hint}; "bootgauge trim --status" lists what is off`;
}

/** Finds what a name means among these trims. Throws if that is nothing, or more than one thing. */
export function planRestore(given: string, trims: Trim[], dataDir: string): RestorePlan {
  if (given.trim() === '')
    throw new InputError('--restore needs a name; "bootgauge trim --status" lists them');
  const candidates = notRestored(trims);
  const matches = matchesFor(given.trim(), candidates);
  const [match] = matches;
  if (!match) throw new InputError(whyUnknown(given, trims, dataDir));

  const titles = new Map(matches.map(({ change }) => [changeKey(change), quotedWord(changeTitle(change))]));
  if (titles.size > 1) {
    throw new InputError(`"${given}" is ambiguous; give --restore ${[...titles.values()].join(' or ')}`);
  }
  const isIt = (change: TrimChange) => changeKey(change) === changeKey(match.change);
  return {
    ...match,
    trims: trims.filter((trim) => notRestored([trim]).some(isIt)),
    files: [...new Set(trims.filter((trim) => changesInPlace(trim).some(isIt)).map(({ edit }) => edit.path))],
    others: trims.flatMap(changesInPlace).filter((change) => !isIt(change)),
  };
}

/** Takes a change out of one file, and out of the records of that file's trims. */
function restoreIn(path: string, key: string, dataDir: string): void {
  const time = new Date().toISOString();
  const trims = standingTrims(dataDir).filter(({ edit }) => edit.path === path);
  const restored = notRestored(trims).filter((change) => changeKey(change) === key);
  const entries = restored.map(({ entry }) => entry).filter((entry) => entry !== null);
  // The file is read afresh, since a running client may have written to it while we asked.
  const oldText = readEditable(path) ?? '';
  const { text, edits } = withoutEntries(
    oldText,
    trims.map(({ edit }) => edit),
    entries,
  );
  if (text !== oldText) writeText(path, text);

  let isLatest = true;
  for (const [index, trim] of [...trims.entries()].reverse()) {
    const edit = edits[index] ?? trim.edit;
    const changes = trim.changes.map((one) =>
      restored.includes(one) ? { ...one, restored_time: time } : one,
    );
    // With its last entry gone, a trim is undone, which also removes a file that it made.
    isLatest &&= edit.entries.length === 0;
    if (isLatest) revertEdit(edit);
    saveTrim(dataDir, { ...trim, changes, edit, undone_time: isLatest ? time : null });
  }
}

/** Says what keeps a thing off even now: the same entry in another file, or a trim of its server or plugin. */
function obstaclesTo({ change, trims, others }: RestorePlan): string[] {
  const { kind, name, entry } = change;
  const paths = settingsFiles(currentEnvironment()).map(({ path }) => path);
  // With `--project`, the trim may be another folder's, where these files do not hold.
  const isHere = trims.some(({ edit }) => paths.includes(edit.path));
  const sentences = paths
    .filter((path) => isHere && entry && hasEntry(readFileFields(path), entry))
    .map((path) => `It is still off, since ${path} has the same entry.`);
  if (kind === 'switch' || kind === 'plugin') return sentences;

  const toolName = kind === 'mcp_server' ? `mcp__${serverId(name)}__any` : name;
  const component = kind === 'skill' || kind === 'agent' ? entryKey(kind, name) : toolKey(toolName);
  for (const owner of others.filter((other) => takesOut(other, component))) {
    sentences.push(
      `It is still off with ${changeTitle(owner)}. To put that back: ${restoreCommand(owner, others)}`,
    );
  }
  return sentences;
}

export function restore(plan: RestorePlan, dataDir: string): RestoreReport {
  const { change, trims, files } = plan;
  const paths = new Set(trims.map(({ edit }) => edit.path));
  // A file that cannot be edited is refused before any other is changed.
  for (const path of paths) readEditable(path);
  for (const path of paths) restoreIn(path, changeKey(change), dataDir);
  for (const { scope, project } of trims) {
    rememberKept(dataDir, scope === 'user' ? undefined : project, [change.name]);
  }
  return { kind: change.kind, name: change.name, tokens: change.tokens, files, still_off: obstaclesTo(plan) };
}
