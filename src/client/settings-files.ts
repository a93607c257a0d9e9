import { existsSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';

/** Where the client can get a variable from, weakest first. */
export type Layer = 'shell' | 'global' | 'user' | 'project' | 'local' | 'flag' | 'managed';

/** Where the client runs. */
export interface ClientEnvironment {
  env: NodeJS.ProcessEnv;
  cwd: string;
  managedDir: string;
}

const MANAGED_DIRS: Partial<Record<NodeJS.Platform, string>> = {
  darwin: '/Library/Application Support/ClaudeCode',
  win32: String.raw`C:\Program Files\ClaudeCode`,
};

export const here = (): ClientEnvironment => ({
  env: process.env,
  cwd: process.cwd(),
  managedDir: MANAGED_DIRS[process.platform] ?? '/etc/claude-code',
});

export interface GitRoots {
  /** The top of the checkout that holds the folder. */
  root: string;
  /** The same, or for a git worktree the top of the main checkout. */
  mainRoot: string;
}

/** A folder, then each folder above it. */
export const ancestorsOf = (dir: string): string[] =>
  dirname(dir) === dir ? [dir] : [dir, ...ancestorsOf(dirname(dir))];

/** Only if the main checkout names the worktree too: any folder could claim to belong to a trusted one. */
function mainRootOf(root: string): string {
  const follow = (dir: string, file: string) =>
    realpathSync(
      resolve(
        dir,
        readFileSync(join(dir, file), 'utf8')
          .replace(/^gitdir:/, '')
          .trim(),
      ),
    );
  try {
    const own = follow(root, '.git');
    const common = follow(own, 'commondir');
    const isListed = dirname(own) === join(common, 'worktrees');
    if (!isListed || follow(own, 'gitdir') !== join(realpathSync(root), '.git')) return root;
    return basename(common) === '.git' ? dirname(common) : common;
  } catch {
    // An ordinary checkout's .git is a folder, and a submodule has no commondir.
    return root;
  }
}

export function repositoryOf(dir: string): GitRoots | undefined {
  const root = ancestorsOf(dir).find((one) => existsSync(join(one, '.git')));
  return root === undefined ? undefined : { root, mainRoot: mainRootOf(root) };
}

/** The folders whose trust holds in this one. It does not reach into a repository from the folder above. */
export function trustFolders(cwd: string): string[] {
  const repository = repositoryOf(cwd);
  const folders = ancestorsOf(cwd);
  return repository
    ? [...folders.slice(0, folders.indexOf(repository.root) + 1), repository.mainRoot]
    : folders;
}

const homeOf = (env: NodeJS.ProcessEnv) => env.HOME || homedir();

/** Holds the user's settings and transcripts. */
export const configDirOf = (env: NodeJS.ProcessEnv): string =>
  env.CLAUDE_CONFIG_DIR || join(homeOf(env), '.claude');

const CI_VARIABLES = [
  'CI',
  'GITHUB_ACTIONS',
  'GITLAB_CI',
  'TF_BUILD',
  'JENKINS_URL',
  'TEAMCITY_VERSION',
  'CODEBUILD_BUILD_ID',
];

/** Each fresh runner has a new device id, so in CI all of them count as this one user. */
export const ciUser = (env: NodeJS.ProcessEnv = process.env): string | undefined =>
  CI_VARIABLES.some((name) => !/^(|0|false|no|off)$/i.test(env[name] ?? '')) ? 'ci' : undefined;

function dropIns(dir: string): string[] {
  try {
    const names = readdirSync(dir).filter((name) => name.endsWith('.json') && !name.startsWith('.'));
    return names.sort().map((name) => join(dir, name));
  } catch {
    return [];
  }
}

/** The files that Claude Code takes settings from, weakest first. Most of them do not exist. */
export function settingsFiles({ env, cwd, managedDir }: ClientEnvironment): { layer: Layer; path: string }[] {
  const user = join(configDirOf(env), 'settings.json');
  const mainRoot = repositoryOf(cwd)?.mainRoot ?? cwd;
  const files: [Layer, string[]][] = [
    ['global', [join(env.CLAUDE_CONFIG_DIR || homeOf(env), '.claude.json')]],
    ['user', [user]],
    ['project', [join(cwd, '.claude', 'settings.json')].filter((path) => path !== user)],
    // Later releases keep local settings at the top of the main checkout.
    ['local', [...new Set([cwd, mainRoot])].map((dir) => join(dir, '.claude', 'settings.local.json'))],
    [
      'managed',
      [join(managedDir, 'managed-settings.json'), ...dropIns(join(managedDir, 'managed-settings.d'))],
    ],
  ];
  return files.flatMap(([layer, paths]) => paths.map((path) => ({ layer, path })));
}
