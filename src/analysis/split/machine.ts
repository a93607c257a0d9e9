import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve, sep } from 'node:path';
import { isObject } from '../../base/json.js';
import { createRecent } from '../../base/recent.js';
import type { Location } from './location.js';

/** What the client's machine tells, and its request does not. */
export interface Machine extends Pick<Location, 'repository' | 'checkout'> {
  /** MCP servers, as they are configured. */
  servers?: string[];
  /** The folders in `.claude/commands`. */
  commandFolders?: string[];
}

const MAX_FILE_BYTES = 8 << 20;
const MAX_DEPTH = 64;

/** Reads the file system for a client on this machine. Whatever is missing or unreadable tells nothing. */
export function readMachine({ workingDirectory = '', home, configFolder }: Location): Machine {
  if (!isLocal(workingDirectory) || !attempt(() => statSync(workingDirectory).isDirectory())) return {};

  const folders = ancestorsOf(resolve(workingDirectory));
  const roots = rootsOf(folders.filter((folder, depth) => depth === 0 || withSlashes(folder) !== home));
  const places = [...new Set([...folders, ...[roots.repository, home, configFolder].filter(isLocal)])];
  const projects = ['', workingDirectory, roots.repository];
  return {
    ...roots,
    servers: places
      .flatMap((folder) => [join(folder, '.mcp.json'), join(folder, '.claude.json')])
      .flatMap((file) => projects.flatMap((project) => serversIn(file).get(project ?? '') ?? [])),
    commandFolders: [...places.map((folder) => join(folder, '.claude')), ...[configFolder].filter(isLocal)]
      .flatMap(
        (folder) => attempt(() => readdirSync(join(folder, 'commands'), { withFileTypes: true })) ?? [],
      )
      .flatMap((entry) => (entry.isFile() ? [] : entry.name)),
  };
}

/** Opening a network path would contact whichever host it names. */
const isLocal = (path?: string): path is string => !!path && isAbsolute(path) && !/^[\\/]{2}/.test(path);

function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

const statOf = (path: string) => attempt(() => statSync(path, { throwIfNoEntry: false }));
const withSlashes = (path: string) => path.replaceAll(sep, '/');

/** Only of a plain file: reading a pipe or a device might never end. */
export function readLocalFile(path: string): string | undefined {
  const stats = isLocal(path) ? statOf(path) : undefined;
  return stats?.isFile() && stats.size <= MAX_FILE_BYTES
    ? attempt(() => readFileSync(path, 'utf8'))
    : undefined;
}

function ancestorsOf(folder: string): string[] {
  const folders = [folder];
  for (let at = folder; dirname(at) !== at && folders.length < MAX_DEPTH;) folders.push((at = dirname(at)));
  return folders;
}

/** A worktree's `.git` is a file that names its own git folder, where `commondir` names the repository's. */
function rootsOf(folders: string[]): Machine {
  const checkout = folders.find((folder) => statOf(join(folder, '.git')));
  if (checkout === undefined) return {};
  const link = /^gitdir: (.+)/.exec(readLocalFile(join(checkout, '.git')) ?? '')?.[1];
  const common = link && readLocalFile(resolve(checkout, link, 'commondir'))?.trim();
  const gitFolder = link && common ? resolve(checkout, link, common) : join(checkout, '.git');
  // A bare repository is `name.git`, or a hidden folder in `name`.
  const repository = basename(gitFolder).startsWith('.')
    ? dirname(gitFolder)
    : gitFolder.replace(/\.git$/, '');
  return { checkout: withSlashes(checkout), repository: withSlashes(repository) };
}

const known = createRecent<Map<string, string[]>>(100);

/** The names of a file's servers, by the project that they are for, or by '' for all. Their settings are not kept. */
function serversIn(file: string): Map<string, string[]> {
  const stats = statOf(file);
  if (!stats) return new Map();
  const version = `${stats.mtimeMs} ${stats.size} ${file}`;
  const servers = known.get(version) ?? parseServers(readLocalFile(file) ?? '');
  known.set(version, servers);
  return servers;
}

function parseServers(text: string): Map<string, string[]> {
  const settings = attempt((): unknown => JSON.parse(text));
  const projects = isObject(settings) && isObject(settings.projects) ? settings.projects : {};
  const namesOf = (scope: unknown) =>
    isObject(scope) && isObject(scope.mcpServers) ? Object.keys(scope.mcpServers) : [];
  return new Map([
    ...Object.entries(projects).map(([path, project]) => [withSlashes(path), namesOf(project)] as const),
    ['', namesOf(settings)],
  ]);
}
