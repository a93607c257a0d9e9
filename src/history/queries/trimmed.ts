// What trims have turned off, and how often Claude has since been refused each of those things.

import { dayOf, startOf } from '../../base/day.js';
import { sum } from '../../base/sums.js';
import { bestTokens, type ComponentKey } from '../../model/boot.js';
import { partsOf } from '../../model/extension.js';
import { MAIN_AGENT } from '../../model/profile.js';
import { explainsRefusal, switchActingOn, takesOut } from '../../model/trim-changes.js';
import { restoreCommand } from '../../model/trim-names.js';
import type { Trim, TrimChange, TrimmedThing } from '../../model/trim.js';
import type { Sql } from '../store/sql.js';
import { callsIn } from '../store/turn-row.js';
import { changesInPlace, holdsIn } from '../trims.js';
import { matching, type Filter } from './filter.js';
import type { History } from './history.js';
import { trimsIn } from './trims.js';

interface RefusedCall {
  call: ComponentKey;
  timeMs: number;
  session: string;
  project: string;
}

type RefusalFilter = Pick<Filter, 'project' | 'user' | 'since'> & { session?: string };

function refusedCalls(sql: Sql, { project, user, since, session }: RefusalFilter): RefusedCall[] {
  // An old store that is read-only lacks the column.
  if (sql.all("SELECT 1 FROM pragma_table_info('turns') WHERE name = 'refused'").length === 0) return [];
  const turns = sql.all<Omit<RefusedCall, 'call'> & { calls: string }>(
    `SELECT refused AS calls, time_ms AS timeMs, session, project
     FROM turns CROSS JOIN turn_groups ON turn_groups.id = group_id CROSS JOIN profiles ON profiles.id = profile_id
     WHERE refused IS NOT NULL AND time_ms >= :since_ms AND (:session IS NULL OR session = :session)
     AND ${matching(['project', 'user'])}`,
    {
      project: project ?? null,
      user: user ?? null,
      session: session ?? null,
      since_ms: since === undefined ? 0 : startOf(since),
    },
  );
  return turns.flatMap(({ calls, ...turn }) => callsIn({ calls }).map((call) => ({ ...turn, call })));
}

/** A search for a tool and the call that follows it are one try, so a session counts whichever it has more of. */
function triesAmong(refusals: RefusedCall[]): number {
  const sessions = [...new Set(refusals.map(({ session }) => session))];
  return sum(
    sessions.map((session) => {
      const own = refusals.filter((one) => one.session === session);
      const searches = own.filter(({ call }) => call.category === 'deferred_tool').length;
      return Math.max(searches, own.length - searches);
    }),
  );
}

/** The first release recorded neither the size nor the parts of a change. The last boot before the trim has them. */
export function withKnownParts(history: History, trim: Trim): Trim {
  if (trim.changes.every(({ tokens }) => tokens !== null)) return trim;
  const latest = history.last({ project: trim.project, agent: MAIN_AGENT });
  const components = (latest && history.previous({ ...latest, id: '', time: trim.time }))?.components ?? [];
  const changes = trim.changes.map((change): TrimChange => {
    const { kind, name } = change;
    // The other switches shorten components, so no boot from before them tells what they saved.
    const rows = components.filter((row) =>
      name === 'auto-memory' && kind === 'switch' ? switchActingOn(row) === name : takesOut(change, row),
    );
    const tokens = trim.changes.length === 1 ? trim.promised_tokens : sum(rows.map(bestTokens));
    return {
      ...change,
      tokens: tokens || null,
      parts: kind === 'switch' ? [] : partsOf({ kind, name }, rows),
    };
  });
  return { ...trim, changes };
}

function thingsOf(history: History, trims: Trim[], refusals: RefusedCall[]): TrimmedThing[] {
  const all = trimsIn(history).filter(({ undone_time }) => undone_time === null);
  return trims.flatMap((recorded) => {
    const trim = withKnownParts(history, recorded);
    const sinceTrim = refusals.filter(
      ({ project, timeMs }) => holdsIn(trim, project) && timeMs >= Date.parse(trim.time),
    );
    const neighbours = all
      .filter((other) => trim.scope === 'user' || holdsIn(other, trim.project))
      .flatMap(({ changes }) => changes.filter(({ restored_time }) => restored_time === null));
    return changesInPlace(trim).map((change) => ({
      kind: change.kind,
      name: change.name,
      tokens: change.tokens,
      refused_calls: triesAmong(sinceTrim.filter(({ call }) => explainsRefusal(change, call))),
      day: dayOf(trim.time),
      project: trim.project,
      scope: trim.scope,
      file: trim.edit.path,
      restore: restoreCommand(change, neighbours),
    }));
  });
}

const mostRefusedFirst = (things: TrimmedThing[]) =>
  things.toSorted((a, b) => b.refused_calls - a.refused_calls || (b.tokens ?? 0) - (a.tokens ?? 0));

/** All that these trims still turn off. */
export const trimmedThings = (history: History, trims: Trim[]): TrimmedThing[] =>
  mostRefusedFirst(thingsOf(history, trims, history.query(refusedCalls, [])({})));

/** What is still turned off, and was refused in the sessions that pass a filter. */
export function refusedThings(history: History, filter: RefusalFilter): TrimmedThing[] {
  const trims = trimsIn(history).filter(({ undone_time }) => undone_time === null);
  const refusals = trims.length > 0 ? history.query(refusedCalls, [])(filter) : [];
  if (refusals.length === 0) return [];
  return mostRefusedFirst(
    thingsOf(history, trims, refusals).filter(({ refused_calls }) => refused_calls > 0),
  );
}
