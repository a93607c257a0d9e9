// The flags of the commands that read the history.
import { InvalidArgumentError, Option, type Command } from 'commander';
import { parseSince } from '../base/day.js';
import type { SettingKey } from '../config/schema.js';
import type { Filter } from '../history/queries/filter.js';
import { MIN_SESSIONS } from '../model/advice.js';
import { withSettings } from './options.js';

/** The flags that they all have. `since` is the default period, and `settings` are the command's own. */
export function withHistory(command: Command, since?: string, settings: readonly SettingKey[] = []): Command {
  return withSettings(command, ['data-dir', ...settings])
    .option('--project <name>', 'only this project')
    .option('--user <name>', 'only this user')
    .option('--since <when>', '7d, 2w, today, yesterday, a date, or all', since);
}

/** The flags that narrow a choice of boots down to one profile. */
export const withProfileFilter = (command: Command): Command =>
  command
    .option('--agent <name>', 'only this agent, such as main')
    .option('--entrypoint <name>', 'only this entrypoint, such as cli')
    .option('--model <name>', 'only this model');

export function positiveInteger(text: string): number {
  if (!/^[1-9]\d{0,8}$/.test(text)) throw new InvalidArgumentError('It must be a whole number, 1 or more.');
  return Number(text);
}

export function filterOf(command: Command): Filter {
  const { project, user, agent, entrypoint, model, since } = command.opts<Partial<Record<string, string>>>();
  return { project, user, agent, entrypoint, model, since: parseSince(since ?? 'all') };
}

function wholeNumber(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

export const minSessionsOption = (): Option =>
  new Option('--min-sessions <count>', 'sessions without a call before turning something off is advised')
    .argParser(wholeNumber)
    .default(MIN_SESSIONS);
