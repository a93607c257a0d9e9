// The history keeps no path of a project, only a digest of each of its checkouts. So to find a project's folder on this
// machine, the folders that the client has been used in are tried against those digests.

import { basename, sep } from 'node:path';
import { once } from '../../base/once.js';
import type { ClientEnvironment } from '../../client/environment.js';
import { isFolder } from '../../client/files.js';
import { configFolderOf, homeOf } from '../../client/folders.js';
import { configuredLabels } from '../../client/labels.js';
import { gitRootsOf } from '../../client/machine.js';
import { listedFolders, transcribedFolders } from '../../client/used-folders.js';
import { checkoutDigestOf } from '../../model/digest.js';
import { shortName } from '../../model/names.js';
import { HOME_PROJECT } from '../../model/profile.js';
import type { Sql } from '../store/sql.js';
import type { History } from './history.js';

/** `name` is that of its folder. `project` differs from it where two repositories have one name. */
interface KnownCheckout {
  checkout: string;
  name: string;
  project: string;
}

const knownCheckouts = (sql: Sql) =>
  // The rows whose name begins with a slash are marks for the folders above a checkout.
  sql.all<KnownCheckout>(
    `SELECT DISTINCT checkout, name, project FROM repositories WHERE name NOT LIKE '/%'`,
  );

/** The projects that sessions in a folder may count for: one if the history knows its checkout, else all of its name. */
function projectsAmong(checkouts: KnownCheckout[], folder: string, env: NodeJS.ProcessEnv): string[] {
  const withSlashes = (path: string) => path.replaceAll(sep, '/');
  const home = withSlashes(homeOf(env));
  const root = gitRootsOf(folder, home).repository ?? withSlashes(folder);
  const known = checkouts.find(({ checkout }) => checkout === checkoutDigestOf(root));
  if (known) return [known.project];
  const name = root === home ? HOME_PROJECT : shortName(basename(root));
  const namesakes = checkouts.filter((checkout) => checkout.name === name).map(({ project }) => project);
  return [...new Set([name, ...namesakes])];
}

/** The projects that sessions in the current folder may count for, as far as can be told with no boot. */
export function projectsHere(history: History, { cwd, env }: ClientEnvironment): string[] {
  const labelled = configuredLabels(cwd, configFolderOf(env))['x-bootgauge-project'];
  return labelled ? [labelled] : projectsAmong(history.query(knownCheckouts, [])(), cwd, env);
}

/** Makes the function that finds a project's folder. It prefers the current one, and reads no more than it must. */
export function folderFinder(
  history: History,
  environment: ClientEnvironment,
): (project: string) => string | undefined {
  const { cwd, env } = environment;
  const checkouts = once(() => history.query(knownCheckouts, [])());
  const here = once(() => projectsHere(history, environment));
  const listed = once(() => listedFolders(env));
  return (project) => {
    if (here().length === 1 && here()[0] === project) return cwd;
    const name = checkouts().find((checkout) => checkout.project === project)?.name ?? project;
    const isOfProject = (folder: string) =>
      folder.includes(name) && isFolder(folder) && projectsAmong(checkouts(), folder, env).join() === project;
    // The shortest path is the top of the checkout, if the client was ever started there.
    const firstOf = (folders: string[]) => folders.toSorted((a, b) => a.length - b.length).find(isOfProject);
    return firstOf(listed()) ?? firstOf(transcribedFolders(env, name));
  };
}
