// Finds the Markdown files that define the skills, commands and agents of the user, the project and its plugins.

import { basename, dirname, join } from 'node:path';
import { extensionKey } from '../model/extension.js';
import type { ClientEnvironment } from './environment.js';
import { ancestorsOf, folderEntries, readFileText } from './files.js';
import { configFolderOf } from './folders.js';
import type { Inventory } from './inventory.js';
import { manifestOf, pathsOfPart } from './plugins.js';

/** A skill or agent on disk. A command counts as a skill. */
interface Definition {
  kind: 'skill' | 'agent';
  /** The name of its file or folder, and the name in its front matter. Neither has a plugin's prefix. */
  names: string[];
  files: string[];
}

const MAX_DEPTH = 6;

/** Gives the texts of a skill or agent, by its `extensionKey`. All files of that name count, wherever they are. */
export function definitionReader(
  environment: ClientEnvironment,
  { plugins }: Inventory,
): (key: string) => string[] {
  const roots = new Set([
    ...ancestorsOf(environment.cwd).map((folder) => join(folder, '.claude')),
    configFolderOf(environment.env),
  ]);
  const definitions = [...roots].flatMap((root) => definitionsIn(root));
  for (const plugin of plugins) {
    if (plugin.path) definitions.push(...definitionsIn(plugin.path, manifestOf(plugin, environment)));
  }
  return (key) => {
    const keys = [key, key.replace(/ .*:/, ' ')];
    return definitions
      .filter(({ kind, names }) => names.some((name) => keys.includes(extensionKey({ kind, name }))))
      .flatMap(({ files }) => files.map((file) => readFileText(file)));
  };
}

function definitionsIn(root: string, manifest: Record<string, unknown> = {}): Definition[] {
  const definitions: Definition[] = [];
  for (const folder of ['skills', 'commands', 'agents']) {
    const files = pathsOfPart(root, folder, manifest[folder]).flatMap((path) => markdownUnder(path));
    for (const file of files) {
      // A skill is a folder with a SKILL.md, and all the files in that folder belong to it.
      const isSkillFolder = basename(file) === 'SKILL.md';
      if (folder === 'skills' && !isSkillFolder) continue;
      const declaredName = /^name:[ \t]*["']?(.*?)["']?[ \t]*$/m.exec(readFileText(file))?.[1] ?? '';
      definitions.push({
        kind: folder === 'agents' ? 'agent' : 'skill',
        names: [isSkillFolder ? basename(dirname(file)) : basename(file, '.md'), declaredName],
        files: isSkillFolder ? files.filter((other) => other.startsWith(join(dirname(file), '/'))) : [file],
      });
    }
  }
  return definitions;
}

/** The Markdown files at or under a path, through links too. */
function markdownUnder(path: string, depthLeft = MAX_DEPTH): string[] {
  if (path.endsWith('.md')) return [path];
  if (depthLeft === 0) return [];
  return folderEntries(path)
    .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
    .flatMap(({ name }) => markdownUnder(join(path, name), depthLeft - 1));
}
