import { setTimeout } from 'node:timers/promises';
import type { Command } from 'commander';
import { InputError } from '../base/errors.js';
import { keyedTurns } from '../history/queries/sessions.js';
import { renderMoreTurns, renderSession } from '../outputs/report/session.js';
import type { Format } from '../outputs/report/table.js';
import { explain, latestBoot, report, withHistory, type Reading } from './history-options.js';
import { withFormat } from './options.js';

interface Options {
  format: Format;
  follow?: boolean;
}

const POLL_MS = 500;

function sessionOf(reference: string | undefined, reading: Reading): string | undefined {
  const { history, filter } = reading;
  if (reference === undefined)
    return history.sessions(filter, 1)[0]?.session_id ?? latestBoot(reading)?.session_id ?? undefined;
  const session = reference === '' ? undefined : history.findSession(reference);
  if (session === undefined)
    throw new InputError(`there is no session "${reference}". "bootgauge list" shows the ids.`);
  return session;
}

/** Prints each turn once, until the user or the reader of the output stops it. */
async function follow(session: string | undefined, reading: Reading, { format }: Options): Promise<void> {
  const closed = new AbortController();
  process.stdout.once('error', () => closed.abort());
  const printed = new Set<number>();
  while (!closed.signal.aborted) {
    session ??= sessionOf(undefined, reading);
    const all = session === undefined ? [] : reading.history.query(keyedTurns, [])(session);
    const fresh = all.filter(({ id }) => !printed.has(id));
    // A request that began earlier can end later, so turns are numbered as they come.
    const turns = fresh.map(({ turn }, index) => ({ ...turn, turn: printed.size + index + 1 }));
    if (turns.length > 0) {
      process.stdout.write(
        printed.size === 0 ? renderSession(turns, format, true) : renderMoreTurns(turns, format),
      );
    }
    for (const { id } of fresh) printed.add(id);
    await setTimeout(POLL_MS);
  }
}

export function define(command: Command): void {
  withFormat(withHistory(command))
    .argument('[id]', "a session's or a boot's id, or the start of one (default: the latest session)")
    .option('--follow', 'go on printing turns as they end')
    .action((reference: string | undefined, options: Options) =>
      report(command, async (reading) => {
        const session = sessionOf(reference, reading);
        if (options.follow) return follow(session, reading, options).then(() => '');
        if (session === undefined) return undefined;
        const turns = reading.history.turns(session);
        if (turns.length > 0) return renderSession(turns, options.format);
        explain(
          `No turns of session ${session} are stored. "bootgauge scan" reads them from its transcript.`,
          options.format,
        );
        return '';
      }),
    );
}
