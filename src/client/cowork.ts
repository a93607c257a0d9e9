// Cowork is the agent of Claude's desktop app. It runs Claude Code with a config folder of its own for each task:
// `local-agent-mode-sessions/ID/ID/local_TASK/.claude`, where the two ids are an account's and an organisation's.

import { basename, dirname, join, sep } from 'node:path';
import { isFolder } from './files.js';

const SESSIONS_FOLDER = 'local-agent-mode-sessions';
/** The app has the second name when it is set up for a cloud provider. */
const APP_NAMES = ['Claude', 'Claude-3p'];
/** Installed as a Windows package, the app has its own copy of the roaming folder. */
const PACKAGED_ROAMING = join('Packages', 'Claude_pzs8sxrjxfjjc', 'LocalCache', 'Roaming');
/** Captures the home folder from a path in the app's usual folder on macOS, Windows or Linux. */
const IN_HOME =
  /^(.+)[\\/](?:Library[\\/]Application Support|AppData[\\/].+|\.config)[\\/]Claude[^\\/]*[\\/]local-agent-mode-sessions[\\/]/;

/** The app's copies of skills and plugins, and its logs. */
const APP_FILES = new Set(['skills-plugin', 'cowork_plugins', 'rpm', 'debug']);
/** The files that the user gave to a task, and that it made. */
const TASK_FILES = new Set(['uploads', 'outputs']);

/** Each task has this log beside its config folder. It repeats the replies of the task's transcript. */
export const AUDIT_LOG = 'audit.jsonl';

/** Cowork's folders that exist. Those of every system are tried, since a home may be a copy or a mount. */
export function coworkFolders(home: string, env: NodeJS.ProcessEnv = {}): string[] {
  const appData = [
    join(home, 'Library', 'Application Support'),
    env.XDG_CONFIG_HOME || join(home, '.config'),
    env.APPDATA || join(home, 'AppData', 'Roaming'),
    join(env.LOCALAPPDATA || join(home, 'AppData', 'Local'), PACKAGED_ROAMING),
  ];
  return appData
    .flatMap((folder) => APP_NAMES.map((app) => join(folder, app, SESSIONS_FOLDER)))
    .filter(isFolder);
}

const isTaskFolder = (folder: string) => basename(folder).startsWith('local_');

const isTaskConfigFolder = (folder: string) =>
  folder.endsWith(`${sep}.claude`) && isTaskFolder(dirname(folder));

/** Whether an entry of a folder is one in which Cowork keeps other things than transcripts. */
export function isCoworkExtra(folder: string, name: string): boolean {
  if (TASK_FILES.has(name) && isTaskFolder(folder)) return true;
  if (APP_FILES.has(name) && folder.split(sep).includes(SESSIONS_FOLDER)) return true;
  return name !== 'projects' && isTaskConfigFolder(folder);
}

/** Whose a task is. */
export interface CoworkOwner {
  /** The name of the folder that has all tasks of one account. */
  account: string;
  /** Unknown where the tasks have been copied out of the app's folder. */
  home: string | undefined;
}

/** Undefined for a config folder that is not a task's. */
export function coworkOwnerOf(configFolder: string): CoworkOwner | undefined {
  if (!isTaskConfigFolder(configFolder)) return undefined;
  const tasks = dirname(dirname(configFolder));
  return {
    // Tasks of one kind lie a level further down, in `agent`.
    account: basename(basename(tasks) === 'agent' ? dirname(tasks) : tasks),
    home: IN_HOME.exec(configFolder)?.[1],
  };
}
