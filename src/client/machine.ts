// A request does not tell all that is needed to name its components. Where the client runs on this machine, its
// files tell the rest. The paths come from a request, so only local ones are opened.

import { join, resolve, sep } from 'node:path';
import { fieldsOf } from '../base/json.js';
import { createRecent } from '../base/recent.js';
import { ancestorsOf, folderEntries, isFolder, isLocalPath, readFileFields, statsOf } from './files.js';
import { STATE_FILE } from './folders.js';
import { findCheckout, projectFolderOf } from './git.js';

/** What the client's machine tells. Paths have forward slashes. */
export interface Machine {
  /** The root of the main checkout. */
  repository?: string;
  /** The root of the checkout in use, which in a worktree is not the main one. */
  checkout?: string;
  /** The names of MCP servers, as they are configured. */
  servers?: string[];
  /** The names of the folders in `.claude/commands`. */
  commandFolders?: string[];
}

interface RequestFolders {
  workingDirectory?: string;
  home?: string;
  configFolder?: string;
}

/** Bounds the number of files that one request can have us read. */
const MAX_FOLDERS_ABOVE = 64;

const withSlashes = (path: string) => path.replaceAll(sep, '/');

/** Whatever is missing or unreadable is left out. */
export function readMachine({ workingDirectory, home, configFolder }: RequestFolders): Machine {
  if (!isLocalPath(workingDirectory) || !isFolder(workingDirectory)) return {};

  const start = resolve(workingDirectory);
  const roots = gitRootsOf(start, home);
  const otherFolders = [roots.repository, home, configFolder].filter(isLocalPath);
  const folders = [...new Set([...ancestorsOf(start).slice(0, MAX_FOLDERS_ABOVE), ...otherFolders])];

  const serverFiles = folders.flatMap((folder) => [join(folder, '.mcp.json'), join(folder, STATE_FILE)]);
  const projects = [ALL_PROJECTS, workingDirectory, roots.repository ?? ALL_PROJECTS];
  const claudeFolders = folders.map((folder) => join(folder, '.claude'));
  if (isLocalPath(configFolder)) claudeFolders.push(configFolder);
  return {
    ...roots,
    servers: serverFiles.flatMap((file) => serversIn(file, projects)),
    commandFolders: claudeFolders.flatMap(commandFoldersIn),
  };
}

/** A home folder may be a repository of dotfiles, which is not the project of every folder below it. */
export function gitRootsOf(folder: string, home: string | undefined): Machine {
  const checkout = findCheckout(folder, (above) => withSlashes(above) !== home);
  if (!checkout) return {};
  return {
    checkout: withSlashes(checkout.root),
    repository: withSlashes(projectFolderOf(checkout)),
  };
}

function commandFoldersIn(claudeFolder: string): string[] {
  return folderEntries(join(claudeFolder, 'commands'))
    .filter((entry) => !entry.isFile())
    .map(({ name }) => name);
}

/** The names of a file's servers, by the path of the project that they are for. */
type ServersByProject = Map<string, string[]>;

const ALL_PROJECTS = '';

/** A server's settings may hold credentials, so only its name is kept. */
const serversByFileVersion = createRecent<ServersByProject>(100);

function serversIn(file: string, projects: string[]): string[] {
  const stats = statsOf(file);
  if (!stats) return [];
  const version = `${stats.mtimeMs} ${stats.size} ${file}`;
  const servers = serversByFileVersion.get(version) ?? readServers(file);
  serversByFileVersion.set(version, servers);
  return projects.flatMap((project) => servers.get(project) ?? []);
}

function readServers(file: string): ServersByProject {
  const namesIn = (settings: unknown) => Object.keys(fieldsOf(fieldsOf(settings).mcpServers));
  const fields = readFileFields(file);
  const servers: ServersByProject = new Map();
  for (const [path, project] of Object.entries(fieldsOf(fields.projects))) {
    servers.set(withSlashes(path), namesIn(project));
  }
  servers.set(ALL_PROJECTS, namesIn(fields));
  return servers;
}
