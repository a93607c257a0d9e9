import { currentEnvironment } from '../../client/environment.js';
import { holdsIn, readTrims } from '../../history/trims.js';
import type { Scope, Trim } from '../../model/trim.js';
import { trimsInForce } from './undo.js';

/** Which trims a command is about: those in this folder's settings files, unless it names a project. */
export interface TrimPlace {
  dataDir: string;
  project?: string;
  scope?: Scope;
}

/** The trims there that are not undone, oldest first. */
export function trimsAt({ dataDir, project, scope }: TrimPlace): Trim[] {
  const trims =
    project === undefined
      ? trimsInForce(dataDir, currentEnvironment())
      : readTrims(dataDir).filter((trim) => trim.undone_time === null && holdsIn(trim, project));
  return trims.filter((trim) => scope === undefined || trim.scope === scope);
}
