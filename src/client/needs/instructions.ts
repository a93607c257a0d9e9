// What the texts name that the client gives Claude as instructions: memory files, rules, its notes, the output style
// and scheduled prompts. A file counts whether it is loaded at the boot or later.

import { basename, dirname, join } from 'node:path';
import { fieldsOf, stringOf } from '../../base/json.js';
import { declaredNameIn, markdownUnder } from '../definitions.js';
import type { ClientEnvironment } from '../environment.js';
import { readFileFields } from '../files.js';
import { configFolderOf } from '../folders.js';
import { findCheckout, projectFolderOf } from '../git.js';
import { claimOnPattern, type Claim, type ComponentText } from './claim.js';
import { claimOfInstructions, claimOfNames } from './mentions.js';
import { readNamedFile, resolveWritten, titleOfFile } from './project-files.js';

/** Where the client looks for its files. */
export interface ClientFolders {
  /** The folders that may have a CLAUDE.md, nearest first. */
  memory: string[];
  /** The `.claude` of each of those, and the user's config folder. */
  config: string[];
}

const MEMORY_FILES = ['CLAUDE.md', 'CLAUDE.local.md', 'AGENTS.md'];
/** `@docs/style.md`. A space in the path has a backslash before it. */
const IMPORT = /(?<![^\s(*_])@((?:\\ |[^\s`)*])+)/g;
const MAX_IMPORT_HOPS = 5;

export function claimsOfMemory(folders: ClientFolders, environment: ClientEnvironment): Claim[] {
  const files = [
    ...[...folders.memory, ...folders.config].flatMap((folder) =>
      MEMORY_FILES.map((name) => join(folder, name)),
    ),
    ...folders.config.flatMap((folder) => markdownUnder(join(folder, 'rules'))),
  ];
  const claims: Claim[] = [];
  // A Map's iterator also visits what is added on the way.
  const hopsByFile = new Map(files.map((file) => [file, 0]));
  for (const [file, hops] of hopsByFile) {
    const text = readNamedFile(file);
    if (text === '') continue;
    claims.push(claimOfInstructions(text, titleOfFile(file, environment)));
    for (const [, written = ''] of hops < MAX_IMPORT_HOPS ? text.matchAll(IMPORT) : []) {
      const path = written.replaceAll('\\ ', ' ').replace(/#.*|[.,;:]$/, '');
      const imported = resolveWritten(path, dirname(file), environment);
      if (!hopsByFile.has(imported)) hopsByFile.set(imported, hops + 1);
    }
  }
  return claims;
}

/** Claude's own notes. `chosenFolder` is the setting `autoMemoryDirectory`. */
export function claimsOfAutoMemory(
  chosenFolder: string | undefined,
  environment: ClientEnvironment,
): Claim[] {
  const { cwd, env } = environment;
  const checkout = findCheckout(cwd);
  const slug = (checkout ? projectFolderOf(checkout) : cwd).replace(/[^a-zA-Z\d]/g, '-');
  const folder = chosenFolder
    ? resolveWritten(chosenFolder, cwd, environment)
    : join(configFolderOf(env), 'projects', slug, 'memory');
  return markdownUnder(folder).map((file) => {
    // Only the index is loaded in every session. The other notes are many, and have every common word.
    const claimOf = basename(file) === 'MEMORY.md' ? claimOfInstructions : claimOfNames;
    return claimOf(readNamedFile(file), "Claude's auto-memory");
  });
}

/** `chosen` is the setting `outputStyle`. A plugin may force a style of its own. */
export function claimsOfOutputStyle(chosen: string | undefined, styleFolders: string[]): Claim[] {
  const wanted = chosen?.split(':').at(-1)?.toLowerCase();
  const claims: Claim[] = [];
  for (const file of styleFolders.flatMap((folder) => markdownUnder(folder))) {
    const text = readNamedFile(file);
    const isChosen = [basename(file, '.md'), declaredNameIn(text)].some(
      (name) => name.toLowerCase() === wanted,
    );
    if (isChosen || /^force-for-plugin:\s*true/m.test(text)) {
      claims.push(claimOfInstructions(text, 'the output style'));
    }
  }
  return claims;
}

/** A scheduled prompt cannot run a hidden skill, though the user could still type its name. */
export function claimsOfSchedules({ config }: ClientFolders, environment: ClientEnvironment): Claim[] {
  const claims: Claim[] = [];
  for (const folder of config) {
    const loopFile = join(folder, 'loop.md');
    const loopPrompt = readNamedFile(loopFile);
    if (loopPrompt !== '') {
      const title = titleOfFile(loopFile, environment);
      claims.push(claimOfInstructions(loopPrompt, title));
      claims.push(claimOnPattern(['skill'], 'loop', `${title} is its prompt`));
    }
    const { tasks } = readFileFields(join(folder, 'scheduled_tasks.json'));
    const prompts = [
      ...[tasks].flat().map((task) => stringOf(fieldsOf(task).prompt) ?? ''),
      // These are the desktop app's.
      ...markdownUnder(join(folder, 'scheduled-tasks')).map(readNamedFile),
    ];
    for (const prompt of prompts.filter(Boolean))
      claims.push(claimOfInstructions(prompt, 'a scheduled task'));
  }
  return claims;
}

/** The words with which the client introduces a memory file or a hook's output. */
const CLIENT_HEADING = /^(?:Contents of .*|\S+ hook (?:success|additional context):)/gm;

/** What the user's own text in a boot names. The client's own text, and any listing, is no sign of need. */
export function claimsOfBoot(rows: ComponentText[]): Claim[] {
  const textOf = (some: ComponentText[]) =>
    some.map(({ text }) => text.replace(CLIENT_HEADING, '')).join('\n');
  const memory = rows.filter(({ category, group }) => category === 'memory' && group !== '');
  const hooks = rows.filter(({ category }) => category === 'hook');
  return [
    claimOfInstructions(textOf(memory), 'a memory file'),
    claimOfInstructions(textOf(hooks), "a hook's output"),
  ];
}
