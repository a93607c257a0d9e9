// `trim --status`: what the trims of a folder or a project have turned off, as the settings files stand now.

import { hasEntry, valueAt } from '../../client/entries.js';
import { currentEnvironment } from '../../client/environment.js';
import { readFileFields } from '../../client/files.js';
import { settingsFiles } from '../../client/settings-files.js';
import type { History } from '../../history/queries/history.js';
import { trimmedThings } from '../../history/queries/trimmed.js';
import { changesInPlace } from '../../history/trims.js';
import type { TrimStatus } from '../../model/trim-report.js';
import type { Trim, TrimChange } from '../../model/trim.js';
import { keptAt } from './kept.js';
import { trimsAt, type TrimPlace } from './place.js';

/** The stronger settings file of this folder that gives the entry another value. No file can override a list's item. */
function overriderOf({ entry }: TrimChange, { edit }: Trim): string | undefined {
  const paths = settingsFiles(currentEnvironment()).map(({ path }) => path);
  if (!entry || entry.isItem || !paths.includes(edit.path)) return undefined;
  const strongest = paths
    .slice(paths.indexOf(edit.path))
    .findLast((path) => valueAt(readFileFields(path), entry.path) !== undefined);
  return strongest !== undefined && !hasEntry(readFileFields(strongest), entry) ? strongest : undefined;
}

export function trimStatus(history: History, place: TrimPlace): TrimStatus {
  const lapsed: TrimStatus['lapsed'] = [];
  const trims = trimsAt(place);
  for (const trim of trims) {
    const inPlace = changesInPlace(trim);
    for (const change of trim.changes.filter(({ entry, restored_time }) => entry && !restored_time)) {
      const { kind, name } = change;
      const file = trim.edit.path;
      const overrider = inPlace.includes(change) ? overriderOf(change, trim) : undefined;
      if (overrider) lapsed.push({ kind, name, file, overridden_by: overrider });
      else if (!inPlace.includes(change)) lapsed.push({ kind, name, file, overridden_by: null });
    }
  }
  const trimmed = trimmedThings(history, trims).filter(
    ({ kind, name, file }) =>
      !lapsed.some((one) => one.kind === kind && one.name === name && one.file === file),
  );
  return { schema: 1, trimmed, lapsed, kept: keptAt(history, place) };
}
