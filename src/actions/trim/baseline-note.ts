import { currentEnvironment } from '../../client/environment.js';
import { readSetup } from '../../client/setup.js';
import { changesInPlace } from '../../history/trims.js';
import { trimsInForce } from './undo.js';

/** Warns of a baseline that was measured under a trim of the user's own settings, which no other machine has. */
export function ownTrimNote(clientArgs: string[], dataDir: string): string | undefined {
  const environment = currentEnvironment();
  const ownTrims = trimsInForce(dataDir, environment).filter(
    (trim) => trim.scope !== 'project' && changesInPlace(trim).length > 0,
  );
  if (ownTrims.length === 0) return undefined;
  const sources = readSetup(clientArgs, environment).layers.map(({ source }) => source);
  const trim = ownTrims.find(({ edit }) => sources.includes(edit.path));
  return (
    trim &&
    `this baseline has your trim of ${trim.edit.path} in it. CI lacks that file, and would see growth. ` +
      'For CI, write the baseline again with --setting-sources project'
  );
}
