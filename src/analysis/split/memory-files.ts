import { posix } from 'node:path';
import { shortName } from '../../model/names.js';
import type { Row } from './row.js';

// The service may run on another machine than the client, so all of this goes by the paths alone.
const USUAL_HOME =
  /^(?:(?:[a-z]:|\/mnt\/[a-z]|\/[a-z])?\/Users\/[^/]+|(?:\/var|\/usr)?\/home\/[^/]+|\/root)(?=\/)/i;
/** Auto-memory lies in a folder that is named after the project's whole path, home and all. */
const PROJECT_SLUG = /\/projects\/[^/]+\/memory\//;

const withSlashes = (path: string) => (/^(?:[a-z]:|\\)\\/i.test(path) ? path.replaceAll('\\', '/') : path);

/** The part of a path below a folder. Windows does not mind the case of either. */
function below(folder: string, path: string): string | undefined {
  const start = path.slice(0, folder.length + 1);
  const isSame = /^[a-z]:/i.test(path)
    ? start.toLowerCase() === `${folder}/`.toLowerCase()
    : start === `${folder}/`;
  return isSame ? path.slice(start.length) : undefined;
}

/** Gives memory rows, which come with the path of their file, a group that tells nothing of the machine. */
export function nameMemoryFiles(rows: Row[], workingDirectory?: string, homeDirectory?: string): void {
  const memory = rows.filter((row) => row.category === 'memory');
  const paths = [...new Set(memory.map((row) => row.group))];
  const project = workingDirectory && withSlashes(workingDirectory).replace(/\/$/, '');
  const home = homeDirectory && withSlashes(homeDirectory);
  const groups = new Map(paths.map((path) => [path, shortName(groupOf(withSlashes(path), project, home))]));
  for (const row of memory) row.group = groups.get(row.group) ?? '';
}

function groupOf(fullPath: string, project: string | undefined, knownHome: string | undefined): string {
  const path = fullPath.replace(PROJECT_SLUG, '/projects/*/memory/');
  const home = knownHome !== undefined && below(knownHome, path) ? knownHome : USUAL_HOME.exec(path)?.[0];
  const inHome = home === undefined ? undefined : below(home, path);
  const inProject = project ? below(project, path) : undefined;
  if (inProject !== undefined && !inHome?.startsWith('.claude/')) return inProject;
  if (inHome !== undefined) return `~/${inHome}`;

  const isNearProject = project?.split('/', 2).join() === path.split('/', 2).join();
  return project && isNearProject ? posix.relative(`/${project}`, `/${path}`) : path;
}
