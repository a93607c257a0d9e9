import type { Command } from 'commander';
import { followSession, readSession } from '../actions/session.js';
import { noTurnsMessage } from '../outputs/report/nothing-found.js';
import { renderMoreTurns, renderSession } from '../outputs/report/session.js';
import type { Format } from '../outputs/report/table.js';
import { askHistory, catchUpOnTerminal } from './ask-history.js';
import { withHistory } from './history-options.js';
import { withFormat } from './options.js';
import { explain, tell } from './output.js';

interface SessionFlags {
  format: Format;
  follow?: boolean;
  text?: boolean;
}

export function define(command: Command): void {
  withFormat(withHistory(command))
    .argument('[id]', "a session's or a boot's id, or the start of one (default: the latest session)")
    .option('--follow', 'go on printing turns as they end')
    .option('--text', 'add the prompts, thinking, replies and tool inputs, from your own transcript')
    .action((reference: string | undefined, flags: SessionFlags) =>
      flags.follow ? follow(command, reference, flags) : show(command, reference, flags),
    );
}

async function show(command: Command, reference: string | undefined, { format, text = false }: SessionFlags) {
  const session = await askHistory(command, (opened) =>
    readSession(opened, { reference, wantsText: text, onNotice: tell }),
  );
  if (!session) return;
  if (session.turns.length === 0) explain(noTurnsMessage(session.id), format);
  else process.stdout.write(renderSession(session.turns, format));
}

/** Prints each turn once, until the user or the reader of the output stops it. */
async function follow(
  command: Command,
  reference: string | undefined,
  { format, text = false }: SessionFlags,
) {
  const outputClosed = new AbortController();
  process.stdout.once('error', () => outputClosed.abort());
  await askHistory(command, async (opened) => {
    await followSession(opened, {
      reference,
      wantsText: text,
      onNotice: tell,
      catchUp: catchUpOnTerminal(opened.config),
      onTurns: (turns, previous) =>
        process.stdout.write(
          previous ? renderMoreTurns(turns, format, previous) : renderSession(turns, format, true),
        ),
      stop: outputClosed.signal,
    });
    // Undefined would have the user told that nothing was found.
    return true;
  });
}
