// Finds the files of a project that may name something, wherever in it they are.

import { isAbsolute, join, relative, resolve, sep } from 'node:path';
import { printable } from '../../base/text.js';
import type { ClientEnvironment } from '../environment.js';
import { ancestorsOf, folderEntries, isLocalPath, readFileText } from '../files.js';
import { homeOf } from '../folders.js';
import { findCheckout } from '../git.js';

export interface ProjectFiles {
  /** The folders below that have instructions or a `.claude` of their own. The client loads those as it goes there. */
  nestedFolders: string[];
  /** Scripts, build files and CI files. */
  scripts: string[];
}

/** `scan` looks at every project, so in a large one it stops after the folders nearest to the top. */
const MAX_FOLDERS = 2000;
const MAX_SCRIPTS = 1000;
const MAX_TEXT_BYTES = 2 ** 20;

/** Folders of other people's code, of build output, and hidden ones other than those of CI. */
const SKIPPED_FOLDER =
  /^(?:node_modules|vendor|venv|dist|build|target|__pycache__|\.(?!(?:github|gitlab|circleci|buildkite|husky|githooks|ci|devcontainer|vscode)$).*)$/;
const CLIENT_FILE = /^(?:CLAUDE(?:\.local)?\.md|AGENTS\.md|\.claude)$/;
const SCRIPT_FILE =
  /\.(?:sh|bash|zsh|fish|ps1|bat|cmd|mk|ya?ml)$|^(?:package\.json|\w*makefile|justfile|dockerfile|jenkinsfile|procfile|(?:pyproject|mise)\.toml)$/i;
/** In these folders, and at the top, a program in any language may be a script. */
const SCRIPT_FOLDER = /(?:^|[\\/])\.?(?:scripts?|bin|tools|ci|husky|githooks|github|vscode)(?:[\\/]|$)|^$/;
const PROGRAM_FILE = /^[^.]+$|\.(?:[cm]?[jt]s|py|rb|go)$|^tasks\.json$/;

export function findProjectFiles({ cwd, env }: ClientEnvironment): ProjectFiles {
  // A home folder is no project, even as a repository of dotfiles, and is far too large to search.
  const isProject = (folder: string) => !ancestorsOf(homeOf(env)).includes(folder);
  const root = findCheckout(cwd, isProject)?.root ?? cwd;
  const nestedFolders: string[] = [];
  const scripts: string[] = [];
  // A Set's iterator also visits what is added on the way.
  const folders = new Set(isProject(root) ? [cwd, root] : []);
  for (const folder of folders) {
    const entries = folderEntries(folder);
    if (entries.some(({ name }) => CLIENT_FILE.test(name))) nestedFolders.push(folder);
    const hasScripts = SCRIPT_FOLDER.test(relative(root, folder));
    for (const entry of entries) {
      const { name } = entry;
      if (entry.isDirectory()) {
        if (!SKIPPED_FOLDER.test(name) && folders.size < MAX_FOLDERS) folders.add(join(folder, name));
      } else if (SCRIPT_FILE.test(name) || (hasScripts && PROGRAM_FILE.test(name))) {
        scripts.push(join(folder, name));
      }
    }
  }
  return { nestedFolders, scripts: scripts.slice(0, MAX_SCRIPTS) };
}

/** A path as a file or a setting writes it, made absolute. */
export function resolveWritten(path: string, folder: string, { env }: ClientEnvironment): string {
  return resolve(
    folder,
    path.replace(/^(?:~|\$HOME|\$\{HOME\})(?=[\\/])/, () => homeOf(env)),
  );
}

/** The text of a file that a project's own files point to. It is empty for a network path, or for a huge file. */
export const readNamedFile = (path: string): string =>
  isLocalPath(path) ? readFileText(path, MAX_TEXT_BYTES) : '';

/** A short path for a sentence: from the project's folder, else from the home folder. */
export function titleOfFile(path: string, { cwd, env }: ClientEnvironment): string {
  const below = (folder: string, prefix: string) => {
    const inner = relative(folder, path);
    return inner.startsWith('..') || isAbsolute(inner) ? undefined : prefix + inner.replaceAll(sep, '/');
  };
  return printable(below(cwd, '') ?? below(homeOf(env), '~/') ?? path);
}
