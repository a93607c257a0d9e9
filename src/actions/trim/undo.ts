import { InputError } from '../../base/errors.js';
import { currentEnvironment, type ClientEnvironment } from '../../client/environment.js';
import { settingsFiles } from '../../client/settings-files.js';
import { readTrims, saveTrim } from '../../history/trims.js';
import type { UndoReport } from '../../model/trim-report.js';
import type { Scope, Trim } from '../../model/trim.js';
import { revertEdit } from './settings-file.js';

/** Takes back the latest trim in this folder's settings files, or in the one of `scope`. */
export function undoLatestTrim(dataDir: string, scope: Scope | undefined): UndoReport {
  const trims = trimsInForce(dataDir, currentEnvironment()).filter(
    (trim) => scope === undefined || trim.scope === scope,
  );
  const latest = trims.at(-1);
  if (!latest) {
    const settings = scope ? `${scope} settings` : 'settings';
    throw new InputError(`there is no trim to undo for this folder's ${settings} in ${dataDir}`);
  }
  const result = revertEdit(latest.edit);
  saveTrim(dataDir, { ...latest, undone_time: new Date().toISOString() });
  return {
    file: latest.edit.path,
    result,
    isRemoved: result === 'restored' && latest.edit.created.includes(latest.edit.path),
    earlier: trims.length - 1,
    time: latest.time,
  };
}

/** The trims that stand in the settings files of this folder, oldest first. */
export function trimsInForce(dataDir: string, environment: ClientEnvironment): Trim[] {
  const paths = settingsFiles(environment).map(({ path }) => path);
  return readTrims(dataDir).filter((trim) => trim.undone_time === null && paths.includes(trim.edit.path));
}
