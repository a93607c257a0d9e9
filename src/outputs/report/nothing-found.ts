// What a command says when it has nothing to report. Each message ends with what to try next.
import { plural } from '../../base/numbers.js';
import type { Filter } from '../../history/queries/filter.js';
import type { Profile } from '../../model/profile.js';

const PROJECTS_SHOWN = 10;

export const HOW_TO_GET_A_BOOT =
  'Run "bootgauge scan" to read the transcripts that Claude Code has on disk. To use the proxy instead, ' +
  'use "bootgauge run claude", or start "bootgauge" and run the line that it prints.';

export const noBootsMessage = (historyPath: string): string =>
  `No boots yet in ${historyPath}. ${HOW_TO_GET_A_BOOT}`;

function noMatchHint({ project, since }: Filter, projects: string[]): string {
  if (project !== undefined && !projects.includes(project))
    return `The latest projects are ${projects.slice(0, PROJECTS_SHOWN).join(', ')}.`;
  const listing = '"bootgauge list" shows what there is.';
  return since === undefined ? listing : `--since all looks at the whole history. ${listing}`;
}

/** `projects` are those that the history has, the latest first. */
export function noMatchMessage(filter: Filter, projects: string[]): string {
  const flags = Object.entries(filter)
    .filter(([, value]) => value !== undefined)
    .map(([flag, value]) => `--${flag} ${String(value)}`);
  return `Nothing matches ${flags.join(' ')}. ${noMatchHint(filter, projects)}`;
}

/** For a scan of `paths` that found so many files, and no request in them. */
export function noRequestsMessage(paths: string[], files: number): string {
  const found =
    files > 0 ? 'They hold no reply of a model yet.' : `There are no transcripts in ${paths.join(' or ')}.`;
  return `${found} Claude Code writes one for each session; if it keeps them elsewhere, run "bootgauge scan PATH".`;
}

export const onlyOneBootMessage = ({ project, user }: Profile): string =>
  `There is only one boot of ${project} in its profile (user ${user}) that can be compared, and a diff needs two. ` +
  'Choose another project with --project, or name two boots from "bootgauge list".';

/** For a search of so many files, which found the text in these sessions but gave no boot. */
export function textNotFoundMessage({ sessions, files }: { sessions: string[]; files: number }): string {
  if (files === 0) return 'There are no transcripts to search. "bootgauge scan PATH" adds a folder of them.';
  if (sessions.length === 0) return `None of ${plural(files, 'transcript')} has that text.`;
  return `The text is in ${plural(sessions.length, 'session')}, but in none with a boot that matches.`;
}

export const noBootOfItsOwnMessage = (session: string): string =>
  `The text is in a session with no boot of its own, such as a fork: claude --resume ${session}`;

export const noTurnsMessage = (session: string): string =>
  `No turns of session ${session} are stored. "bootgauge scan" reads them from its transcript.`;
