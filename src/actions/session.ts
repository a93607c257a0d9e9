// Reads one session's turns from the history: those that it has now, or each as it comes.
import { setTimeout } from 'node:timers/promises';
import { InputError } from '../base/errors.js';
import type { History } from '../history/queries/history.js';
import { keyedTurns, type KeyedTurn } from '../history/queries/sessions.js';
import { numberOf } from '../history/store/fingerprint.js';
import { isSideCalls } from '../model/turn.js';
import type { ShownTurn } from '../outputs/report/session.js';
import { readSessionText, type TurnText } from '../sources/transcripts/text.js';
import { latestBoot, transcriptPaths } from './find.js';
import { bringUpToDate, type CommandCatchUp, type OpenedHistory } from './history.js';

interface SessionChoice {
  /** A session's or a boot's id, or the start of one. Without it, the latest session is meant. */
  reference: string | undefined;
  /** Whether to add each turn's text from the user's transcript. */
  wantsText: boolean;
  onNotice: (message: string) => void;
}

interface SessionFollower extends SessionChoice {
  catchUp: CommandCatchUp;
  /** Gets each turn once. `previous` is the last turn of the call before, if there was one. */
  onTurns: (turns: ShownTurn[], previous: ShownTurn | undefined) => void;
  stop: AbortSignal;
}

const POLL_MS = 500;

const latestSession = (opened: OpenedHistory): string | undefined =>
  opened.history.sessions(opened.filter, 1)[0]?.session_id ?? latestBoot(opened)?.session_id ?? undefined;

function chooseSession(reference: string | undefined, opened: OpenedHistory): string | undefined {
  if (reference === undefined) return latestSession(opened);
  const session = reference === '' ? undefined : opened.history.findSession(reference);
  if (session !== undefined) return session;
  throw new InputError(`there is no session "${reference}". "bootgauge list" shows the ids.`);
}

const storedTurns = (history: History, session: string) => history.query(keyedTurns, [])(session);

/** The history keeps an id as a number, so the texts are indexed by that number. */
function indexBy(field: 'sourceKey' | 'messageId', texts: TurnText[]): Map<number | null, TurnText> {
  const index = new Map<number | null, TurnText>();
  for (const text of texts) {
    const id = text[field];
    if (id) index.set(numberOf(id), text);
  }
  return index;
}

/** The turns with their text, as the transcript has it at this moment. Undefined if there is no transcript. */
function withText(stored: KeyedTurn[], session: string, history: History): ShownTurn[] | undefined {
  const texts = readSessionText(transcriptPaths(history), session);
  if (!texts) return undefined;
  const bySourceKey = indexBy('sourceKey', texts);
  const byReplyId = indexBy('messageId', texts);
  // Where a gateway gives its replies one id, only a turn that came from the transcript can be found in it.
  const areIdsDistinct = byReplyId.size > 1 || texts.length === 1;
  return stored.map(({ reply, transcript, turn }) => {
    const found = bySourceKey.get(transcript) ?? (areIdsDistinct ? byReplyId.get(reply) : undefined);
    if (!found) return turn;
    const { prompts, thinking, says, calls } = found;
    return { ...turn, text: { prompts, thinking, says, calls } };
  });
}

const withoutText = (stored: KeyedTurn[]): ShownTurn[] => stored.map(({ turn }) => turn);

/** A session's turns so far. Undefined if no session passes the filter. */
export function readSession(
  opened: OpenedHistory,
  { reference, wantsText, onNotice }: SessionChoice,
): { id: string; turns: ShownTurn[] } | undefined {
  const { history } = opened;
  const id = chooseSession(reference, opened);
  if (id === undefined) return undefined;
  const stored = storedTurns(history, id);
  if (!wantsText || stored.length === 0) return { id, turns: withoutText(stored) };
  const turns = withText(stored, id, history);
  if (!turns) {
    onNotice(
      `session ${id} has no transcript in ${transcriptPaths(history).join(' or ')}, so there is no text`,
    );
  }
  return { id, turns: turns ?? withoutText(stored) };
}

/** Hands on a session's turns as they end, until `stop`. If there is no session yet, it waits for one. */
export async function followSession(
  opened: OpenedHistory,
  { reference, wantsText, onNotice, catchUp, onTurns, stop }: SessionFollower,
): Promise<void> {
  const { history } = opened;
  const shownIds = new Set<number>();
  let previous: ShownTurn | undefined;

  async function handOnNewTurns(session: string): Promise<void> {
    // A sum of side calls may yet shrink, and a line that is printed cannot.
    const fresh = storedTurns(history, session).filter(
      ({ id, turn }) => !shownIds.has(id) && !isSideCalls(turn),
    );
    if (fresh.length === 0) return;
    // The client writes its transcript a moment after the proxy has seen the reply.
    if (wantsText && previous) await setTimeout(POLL_MS);
    const turns = (wantsText ? withText(fresh, session, history) : undefined) ?? withoutText(fresh);
    // A request that began earlier can end later, so turns are numbered as they come.
    const numbered = turns.map((turn, index) => ({ ...turn, turn: shownIds.size + index + 1 }));
    onTurns(numbered, previous);
    previous = numbered.at(-1);
    for (const { id } of fresh) shownIds.add(id);
  }

  let session = chooseSession(reference, opened);
  if (session === undefined) onNotice('waiting for a session');
  while (!stop.aborted) {
    if (session !== undefined) await handOnNewTurns(session);
    await setTimeout(POLL_MS);
    await bringUpToDate(history, catchUp);
    session ??= latestSession(opened);
  }
}
