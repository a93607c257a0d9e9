// Tells whose each memory file of a boot is, and why the client loads it. What a person can do about one depends on both.

import { realpathSync } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { frontMatterOf } from '../../../client/definitions.js';
import type { ClientEnvironment } from '../../../client/environment.js';
import { isLocalPath, readFileText, statsOf } from '../../../client/files.js';
import { configFolderOf, homeOf } from '../../../client/folders.js';
import type { TrialRow } from '../rows.js';
import type { Trial, TrialMemoryFile } from '../trials.js';

export interface MemoryFileFacts {
  /** The name by which reports know the file. It is the `group` of its rows. */
  name: string;
  sections: TrialRow[];
  /** `user` is for all of the user's projects, and `local` for this one alone. `claude` is its auto-memory. */
  owner: 'organisation' | 'claude' | 'user' | 'local' | 'project';
  isRule: boolean;
  /** The name of the memory file whose `@path` loads this one. */
  importer: string | undefined;
  /** Whether the file is AGENTS.md or a link to it. Other coding agents read that too. */
  isForOtherAgents: boolean;
  /** Whether it is in a folder above the project, and so holds for the projects beside it too. */
  isAboveProject: boolean;
  /** The client sends a file without its front matter, so this is read from the disk. */
  frontMatter: string;
}

/** The files that the client loads for their name alone. */
const USUAL_NAME = /^(?:CLAUDE|AGENTS)(?:\.local)?\.md$/;

const realPathOf = (path: string) =>
  isLocalPath(path) && statsOf(path) ? realpathSync(path) : resolve(path);

const isIn = (folder: string, path: string) => resolve(path).startsWith(resolve(folder) + sep);

/** Earlier releases describe a managed file as the user's own, so its folder counts too. */
function ownerOf(
  { path, scope }: TrialMemoryFile,
  { managedDir }: ClientEnvironment,
): MemoryFileFacts['owner'] {
  if (scope.includes('managed') || isIn(managedDir, path)) return 'organisation';
  if (scope.includes('memory')) return 'claude';
  if (scope.includes('global')) return 'user';
  return scope.includes('private') || basename(path) === 'CLAUDE.local.md' ? 'local' : 'project';
}

/** The real paths of the files that a memory file imports. */
function importsOf(path: string, sections: TrialRow[], home: string): string[] {
  const text = sections.map((section) => section.text).join('\n');
  return (text.match(/(?<=(?:^|[\s*_(])@)(?:\\ |[^\s#*)])+/g) ?? [])
    .map((written) => written.replaceAll('\\ ', ' ').replace(/^~(?=\/)/, () => home))
    .map((written) => realPathOf(resolve(dirname(path), written)));
}

export function memoryFilesOf(
  { rows, memoryFiles }: Trial,
  environment: ClientEnvironment,
): MemoryFileFacts[] {
  const memoryRows = [...rows.values()].filter(({ category }) => category === 'memory');
  const sectionsOf = (name: string) => memoryRows.filter(({ group }) => group === name);
  const importers = new Map<string, string>();
  for (const { name, path } of memoryFiles) {
    for (const imported of importsOf(path, sectionsOf(name), homeOf(environment.env))) {
      if (imported !== realPathOf(path)) importers.set(imported, name);
    }
  }
  const userRules = join(configFolderOf(environment.env), 'rules');

  // In a worktree two files can have one name, and then they share their rows.
  return [...new Map(memoryFiles.map((file) => [file.name, file])).values()].map((file) => {
    const { name, path } = file;
    const owner = ownerOf(file, environment);
    const realPath = realPathOf(path);
    const importer = importers.get(realPath);
    // The client names a rule that is a link by its target, which can be anywhere.
    const isLinkedRule = owner !== 'claude' && importer === undefined && !USUAL_NAME.test(basename(path));
    return {
      name,
      sections: sectionsOf(name),
      owner,
      isRule: path.includes('/.claude/rules/') || isIn(userRules, path) || isLinkedRule,
      importer,
      isForOtherAgents: [path, realPath].some((one) => basename(one) === 'AGENTS.md'),
      isAboveProject: owner === 'project' && /^(?:\.\.\/|[~/]|[a-z]:)/i.test(name),
      frontMatter: isLocalPath(path) ? frontMatterOf(readFileText(path)) : '',
    };
  });
}
