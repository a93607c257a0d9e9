// Shows and forgets the names that `trim` remembers never to propose: those given to `--keep`, and those restored.

import { InputError } from '../../base/errors.js';
import { currentEnvironment } from '../../client/environment.js';
import type { History } from '../../history/queries/history.js';
import { projectsHere } from '../../history/queries/project-folders.js';
import { readKept, saveKept } from '../../history/trims.js';
import type { KeptName } from '../../model/trim.js';
import type { TrimPlace } from './place.js';

export function keptAt(history: History, { dataDir, project }: TrimPlace): KeptName[] {
  const projects = project === undefined ? projectsHere(history, currentEnvironment()) : [project];
  return readKept(dataDir).filter((kept) => kept.project === null || projects.includes(kept.project));
}

/** Gives the names that were forgotten. */
export function forgetKept(history: History, given: string, place: TrimPlace): KeptName[] {
  const forgotten = keptAt(history, place).filter(({ name }) => name.toLowerCase() === given.toLowerCase());
  if (forgotten.length === 0) {
    throw new InputError(`"${given}" is not kept here; "bootgauge trim --status" lists the names that are`);
  }
  const projects = new Set(forgotten.map(({ project }) => project).filter((project) => project !== null));
  if (projects.size > 1) {
    throw new InputError(`"${given}" is kept in ${[...projects].join(' and ')}; choose one with --project`);
  }
  const isForgotten = ({ name, project }: KeptName) =>
    forgotten.some((one) => one.name === name && one.project === project);
  saveKept(
    place.dataDir,
    readKept(place.dataDir).filter((kept) => !isForgotten(kept)),
  );
  return forgotten;
}
