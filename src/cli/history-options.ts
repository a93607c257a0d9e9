import { InvalidArgumentError, type Command } from 'commander';
import { parseSince } from '../base/day.js';
import { InputError } from '../base/errors.js';
import { printable } from '../base/text.js';
import type { Config, SettingKey } from '../config/schema.js';
import type { Filter } from '../history/queries/filter.js';
import { openHistory, type History } from '../history/queries/history.js';
import type { Boot } from '../model/boot.js';
import { MAIN_AGENT } from '../model/profile.js';
import { catchUp } from '../service/catch-up.js';
import { transcriptFolders } from '../client/folders.js';
import { configOf, withSettings } from './options.js';
import { tell } from './output.js';
import { createProgressBar } from './progress.js';

const FIRST_BOOT =
  'Run "bootgauge scan" to read the transcripts that Claude Code has on disk. To use the proxy instead, ' +
  'use "bootgauge run -- claude", or start "bootgauge" and run the line that it prints.';

/** The flags of every command that reads the history. `since` is the default period. */
export function withHistory(command: Command, since?: string, settings: SettingKey[] = []): Command {
  return withSettings(command, ['data-dir', ...settings])
    .option('--project <name>', 'only this project')
    .option('--user <name>', 'only this user')
    .option('--since <when>', '7d, 2w, today, yesterday, a date, or all', since);
}

/** The flags that narrow a choice of boots down to one profile. */
export const withProfile = (command: Command): Command =>
  command
    .option('--agent <name>', 'only this agent, such as main')
    .option('--entrypoint <name>', 'only this entrypoint, such as cli')
    .option('--model <name>', 'only this model');

export function positiveInteger(text: string): number {
  if (!/^[1-9]\d{0,8}$/.test(text)) throw new InvalidArgumentError('It must be a whole number, 1 or more.');
  return Number(text);
}

export interface OpenedHistory {
  history: History;
  filter: Filter;
  config: Config;
}

export function filterOf(command: Command): Filter {
  const { project, user, agent, entrypoint, model, since } = command.opts<Partial<Record<string, string>>>();
  return { project, user, agent, entrypoint, model, since: parseSince(since ?? 'all') };
}

/** Reads the transcripts that are new since the last scan. If it cannot, the command goes on with what there is. */
export async function bringUpToDate(config: Config, history: History): Promise<void> {
  const progress = createProgressBar();
  const fault = await catchUp(config, history, { onProgress: progress.show }).catch((error: unknown) => {
    if (error instanceof InputError) return error;
    throw error;
  });
  progress.clear();
  // A history that cannot be read at all fails the command itself.
  if (fault instanceof InputError && history.scannedPaths().length > 0) {
    tell(`the latest transcripts are left out: ${fault.message}`);
  }
}

/** Where to look for a session's text, when the user asks for it. */
export const transcriptPaths = (history: History): string[] => [
  ...history.scannedPaths(),
  ...transcriptFolders(),
];

/** Runs a command on the history, and prints its report. One that gives none has found nothing to report on. */
export async function report(
  command: Command,
  render: (opened: OpenedHistory) => string | undefined | Promise<string | undefined>,
): Promise<void> {
  const filter = filterOf(command);
  const config = configOf(command);
  const history = openHistory(config.dataDir);
  try {
    await bringUpToDate(config, history);
    const text = await render({ history, filter, config });
    if (text !== undefined) process.stdout.write(text);
    else explain(whyNothing(history, filter), command.opts<{ format?: string }>().format);
  } finally {
    history.close();
  }
}

/** Says something to the user, where it cannot spoil output that a program reads. */
export function explain(message: string, format: string | undefined): void {
  const stream = format === 'json' || format === 'csv' ? process.stderr : process.stdout;
  stream.write(`${printable(message)}\n`);
}

const whyNothing = (history: History, filter: Filter) =>
  history.last({}) ? whyNoMatch(history, filter) : `No boots yet in ${history.path}. ${FIRST_BOOT}`;

export function whyNoMatch(history: History, filter: Filter): string {
  const projects = new Set(history.profiles({}, 100).map(({ profile }) => profile.project));
  const flags = Object.entries(filter).flatMap(([flag, value]) =>
    value === undefined ? [] : `--${flag} ${String(value)}`,
  );
  const hint =
    filter.project !== undefined && !projects.has(filter.project)
      ? `The latest projects are ${[...projects].slice(0, 10).join(', ')}.`
      : '"bootgauge list" shows what there is.';
  return `Nothing matches ${flags.join(' ')}. ${hint}`;
}

/** The latest boot that passes the filter: a main agent's, unless only a subagent's does. */
export const latestBoot = ({ history, filter }: OpenedHistory): Boot | undefined =>
  history.last({ ...filter, agent: filter.agent ?? MAIN_AGENT }) ?? history.last(filter);

/** `what` is all that the reference might have been. */
export function namedBoot(history: History, reference: string, what = 'boot or session'): Boot {
  const boot = reference === '' ? undefined : history.find(reference);
  if (boot) return boot;
  const hint = history.last({}) ? '"bootgauge list" shows the ids.' : `The history is empty. ${FIRST_BOOT}`;
  throw new InputError(`there is no ${what} "${reference}". ${hint}`);
}
