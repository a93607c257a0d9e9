// Puts a command's question to the history, with the filter and the settings that its flags give.
import type { Command } from 'commander';
import { whyNothing } from '../actions/find.js';
import { readHistory, type CommandCatchUp, type OpenedHistory } from '../actions/history.js';
import type { Config } from '../config/schema.js';
import { filterOf } from './history-options.js';
import { configOf } from './options.js';
import { explain, tell } from './output.js';
import { createProgressBar } from './progress.js';

/** Gives undefined if it finds nothing to report on. */
type HistoryQuestion<Found> = (opened: OpenedHistory) => Found | undefined | Promise<Found | undefined>;

export const catchUpOnTerminal = (config: Config): CommandCatchUp => ({
  config,
  progress: createProgressBar(),
  onNotice: tell,
});

/** Catches up with the transcripts, and then asks. Where nothing is found, it tells the user why. */
export function askHistory<Found>(
  command: Command,
  question: HistoryQuestion<Found>,
): Promise<Found | undefined> {
  const filter = filterOf(command);
  const config = configOf(command);
  const { format } = command.opts<{ format?: string }>();
  return readHistory(
    config.dataDir,
    async (history) => {
      const found = await question({ history, filter, config });
      if (found === undefined) explain(whyNothing(history, filter), format);
      return found;
    },
    { catchUp: catchUpOnTerminal(config) },
  );
}

/** Asks a question whose answer is a finished report, and prints that. */
export async function report(command: Command, render: HistoryQuestion<string>): Promise<void> {
  const text = await askHistory(command, render);
  if (text !== undefined) process.stdout.write(text);
}
