// Where Claude Code keeps things. Its config folder is `~/.claude`, or the one that CLAUDE_CONFIG_DIR names, and
// holds the user's settings and transcripts. Its state file, `.claude.json`, holds the account, the trusted
// folders and the user's MCP servers.

import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { coworkFolders } from './cowork.js';
import { ancestorsOf, isFolder } from './files.js';

export const STATE_FILE = '.claude.json';

/** The client's home folder. On Windows that is USERPROFILE, even in a shell that sets HOME. */
export const homeOf = (env: NodeJS.ProcessEnv): string =>
  (process.platform === 'win32' ? env.USERPROFILE : env.HOME) || homedir();

export const configFolderOf = (env: NodeJS.ProcessEnv): string =>
  env.CLAUDE_CONFIG_DIR || join(homeOf(env), '.claude');

export const stateFileOf = (env: NodeJS.ProcessEnv): string =>
  join(env.CLAUDE_CONFIG_DIR || homeOf(env), STATE_FILE);

/** The state file is beside `~/.claude`, but inside a folder that CLAUDE_CONFIG_DIR names. */
export function stateFileNear(configFolder: string): string {
  const beside = `${configFolder}.json`;
  return basename(configFolder) === '.claude' && existsSync(beside) ? beside : join(configFolder, STATE_FILE);
}

/** Where the client keeps its transcripts, and Cowork's. Some early releases used the XDG folder. */
export function transcriptFolders(env = process.env): string[] {
  const usual = join(configFolderOf(env), 'projects');
  const cowork = coworkFolders(homeOf(env), env);
  if (env.CLAUDE_CONFIG_DIR) return [usual, ...cowork];
  const early = join(env.XDG_CONFIG_HOME || join(homeOf(env), '.config'), 'claude', 'projects');
  return isFolder(early) ? [usual, early, ...cowork] : [usual, ...cowork];
}

/** The config folder that a transcript lies in, which need not be this user's. */
export function configFolderAbove(transcriptPath: string): string | undefined {
  const projects = ancestorsOf(dirname(transcriptPath)).find((folder) => basename(folder) === 'projects');
  return projects && dirname(projects);
}
