// Finds the Markdown files that define the skills, commands and agents of the user, the project and its plugins.

import { basename, dirname, join, relative, sep } from 'node:path';
import { CORE, type ComponentKey } from '../model/boot.js';
import type { ExtensionName } from '../model/extension.js';
import type { ClientEnvironment } from './environment.js';
import { folderEntries, readFileText } from './files.js';
import type { LoadedPlugin } from './inventory.js';
import { manifestIn, manifestOf, pathsOfPart } from './plugins.js';

/** A skill or agent on disk. A command counts as a skill. */
export interface Definition {
  kind: 'skill' | 'agent';
  /** The names that it may go by, likeliest first: from its path and its front matter. None has a plugin's prefix. */
  names: string[];
  plugin: string;
  /** Whether it is a skill that only the user can start. No boot lists such a skill. */
  isUserOnly: boolean;
  files: string[];
}

const MAX_DEPTH = 6;

/** `configFolders` are the user's config folder, and the `.claude` folders that apply to the project. */
export function findDefinitions(
  configFolders: string[],
  plugins: LoadedPlugin[],
  environment: ClientEnvironment,
): Definition[] {
  const definitions = configFolders.flatMap((folder) => definitionsIn(folder, CORE));
  for (const plugin of plugins) {
    if (plugin.path)
      definitions.push(...definitionsIn(plugin.path, plugin.name, manifestOf(plugin, environment)));
  }
  return definitions;
}

/** The agents alone, which are far fewer files to read. */
export function findAgents(configFolders: string[], plugins: LoadedPlugin[]): Definition[] {
  const agents = configFolders.flatMap((folder) => definitionsIn(folder, CORE, {}, ['agents']));
  for (const { name, path } of plugins) {
    if (path) agents.push(...definitionsIn(path, name, manifestIn(path), ['agents']));
  }
  return agents;
}

export function componentDefinedBy({ kind, names: [name = ''], plugin }: Definition): ComponentKey {
  return { category: kind, name: plugin === CORE ? name : `${plugin}:${name}`, plugin, group: '' };
}

/** All files of that name count, wherever they are, since a prefix may be a plugin's or a folder's. */
export const isDefinitionOf = ({ kind, names }: Definition, extension: ExtensionName): boolean =>
  kind === extension.kind &&
  names.some((name) => extension.name === name || extension.name.endsWith(`:${name}`));

/** The text between the two `---` lines that open a file. It is empty if there are none. */
export const frontMatterOf = (text: string): string => /^\s*---\s*\n(.*?)\n---/s.exec(text)?.[1] ?? '';

/** The `name` in a file's front matter. It is empty if there is none. */
export const declaredNameIn = (text: string): string =>
  /^name:(.*)/m
    .exec(text)?.[1]
    ?.trim()
    .replace(/^["']|["']$/g, '') ?? '';

function definitionsIn(
  root: string,
  plugin: string,
  manifest: Record<string, unknown> = {},
  folders = ['skills', 'commands', 'agents'],
): Definition[] {
  const definitions: Definition[] = [];
  for (const folder of folders) {
    const files = pathsOfPart(root, folder, manifest[folder]).flatMap((path) => markdownUnder(path));
    for (const file of new Set(files)) {
      // A skill is a folder with a SKILL.md, and all the files in that folder belong to it.
      const isSkillFolder = basename(file) === 'SKILL.md';
      if (folder === 'skills' && !isSkillFolder) continue;
      const text = readFileText(file);
      const fileName = isSkillFolder ? basename(dirname(file)) : basename(file, '.md');
      // A command in a folder has that folder as its prefix.
      const commandName = relative(join(root, 'commands'), file).slice(0, -'.md'.length).replaceAll(sep, ':');
      const isCommand = !isSkillFolder && !commandName.startsWith('..');
      definitions.push({
        kind: folder === 'agents' ? 'agent' : 'skill',
        names: [isCommand ? commandName : '', declaredNameIn(text), fileName].filter(Boolean),
        plugin,
        isUserOnly: /^disable-model-invocation:[ \t"']*(?:true|yes|on|1)\b/im.test(text),
        files: isSkillFolder ? files.filter((other) => other.startsWith(join(dirname(file), '/'))) : [file],
      });
    }
  }
  return definitions;
}

/** The Markdown files at or under a path, through links too. */
export function markdownUnder(path: string, depthLeft = MAX_DEPTH): string[] {
  if (path.endsWith('.md')) return [path];
  if (depthLeft === 0) return [];
  return folderEntries(path)
    .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
    .flatMap(({ name }) => markdownUnder(join(path, name), depthLeft - 1));
}
