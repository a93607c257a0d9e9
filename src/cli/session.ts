import { setTimeout } from 'node:timers/promises';
import type { Command } from 'commander';
import { InputError } from '../base/errors.js';
import type { History } from '../history/queries/history.js';
import { keyedTurns, type KeyedTurn } from '../history/queries/sessions.js';
import { numberOf } from '../history/store/fingerprint.js';
import { renderMoreTurns, renderSession, type ShownTurn } from '../outputs/report/session.js';
import type { Format } from '../outputs/report/table.js';
import { readSessionText, type TurnText } from '../sources/transcripts/text.js';
import {
  bringUpToDate,
  explain,
  latestBoot,
  report,
  transcriptPaths,
  withHistory,
  type OpenedHistory,
} from './history-options.js';
import { withFormat } from './options.js';
import { tell } from './output.js';

interface Options {
  format: Format;
  follow?: boolean;
  text?: boolean;
}

const POLL_MS = 500;

function sessionOf(reference: string | undefined, opened: OpenedHistory): string | undefined {
  const { history, filter } = opened;
  if (reference === undefined)
    return history.sessions(filter, 1)[0]?.session_id ?? latestBoot(opened)?.session_id ?? undefined;
  const session = reference === '' ? undefined : history.findSession(reference);
  if (session === undefined)
    throw new InputError(`there is no session "${reference}". "bootgauge list" shows the ids.`);
  return session;
}

/** The turns with their text, as the transcript has it at this moment. Undefined if there is no transcript. */
function withText(keyed: KeyedTurn[], session: string, history: History): ShownTurn[] | undefined {
  const texts = readSessionText(transcriptPaths(history), session);
  if (!texts) return undefined;
  const indexBy = (field: 'sourceKey' | 'messageId') =>
    new Map<number | null, TurnText>(
      texts.flatMap((text) => (text[field] ? [[numberOf(text[field]), text]] : [])),
    );
  const [byLine, byReply] = [indexBy('sourceKey'), indexBy('messageId')];
  // Where a gateway gives its replies one id, only a turn that came from the transcript can be found in it.
  const areIdsDistinct = byReply.size > 1 || texts.length === 1;
  return keyed.map(({ reply, transcript, turn }) => {
    const found = byLine.get(transcript) ?? (areIdsDistinct ? byReply.get(reply) : undefined);
    if (!found) return turn;
    const { prompts, thinking, says, calls } = found;
    return { ...turn, text: { prompts, thinking, says, calls } };
  });
}

const turnsOf = (history: History, session: string | undefined) =>
  session === undefined ? [] : history.query(keyedTurns, [])(session);

function show(session: string, { history }: OpenedHistory, { format, text }: Options): string {
  const keyed = turnsOf(history, session);
  if (keyed.length === 0) {
    explain(
      `No turns of session ${session} are stored. "bootgauge scan" reads them from its transcript.`,
      format,
    );
    return '';
  }
  const read = text ? withText(keyed, session, history) : undefined;
  if (text && !read)
    tell(
      `session ${session} has no transcript in ${transcriptPaths(history).join(' or ')}, so there is no text`,
    );
  return renderSession(read ?? keyed.map(({ turn }) => turn), format);
}

/** Prints each turn once, until the user or the reader of the output stops it. */
async function follow(
  given: string | undefined,
  opened: OpenedHistory,
  { format, text }: Options,
): Promise<string> {
  const { history, config } = opened;
  const closed = new AbortController();
  process.stdout.once('error', () => closed.abort());
  const printed = new Set<number>();
  if (given === undefined) tell('waiting for a session');
  for (let session = given; !closed.signal.aborted; session ??= sessionOf(undefined, opened)) {
    const fresh = turnsOf(history, session).filter(({ id }) => !printed.has(id));
    if (session !== undefined && fresh.length > 0) {
      // The client writes its transcript a moment after the proxy has seen the reply.
      if (text && printed.size > 0) await setTimeout(POLL_MS);
      const read = text ? withText(fresh, session, history) : undefined;
      // A request that began earlier can end later, so turns are numbered as they come.
      const turns = (read ?? fresh.map(({ turn }) => turn)).map((turn, index) => ({
        ...turn,
        turn: printed.size + index + 1,
      }));
      process.stdout.write(
        printed.size === 0 ? renderSession(turns, format, true) : renderMoreTurns(turns, format),
      );
      for (const { id } of fresh) printed.add(id);
    }
    await setTimeout(POLL_MS);
    await bringUpToDate(config, history);
  }
  return '';
}

export function define(command: Command): void {
  withFormat(withHistory(command))
    .argument('[id]', "a session's or a boot's id, or the start of one (default: the latest session)")
    .option('--follow', 'go on printing turns as they end')
    .option('--text', 'add the prompts, thinking, replies and tool inputs, from your own transcript')
    .action((reference: string | undefined, options: Options) =>
      report(command, (opened) => {
        const session = sessionOf(reference, opened);
        if (options.follow) return follow(session, opened, options);
        return session === undefined ? undefined : show(session, opened, options);
      }),
    );
}
