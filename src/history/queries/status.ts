import { hasOwnSize, sizeOf, type Boot } from '../../model/boot.js';
import { MAIN_AGENT } from '../../model/profile.js';
import { changeTitle } from '../../model/trim-changes.js';
import type { Trim } from '../../model/trim.js';
import { loadBody } from '../store/boot-body.js';
import type { Sql } from '../store/sql.js';
import { changeTimeOf, type SessionStatus } from '../store/status-file.js';
import { previousBoot } from './changes.js';
import { HAS_OWN_SIZE } from './filter.js';
import type { History } from './history.js';
import { missIn, TURNS, type StoredTurn } from './sessions.js';
import { refusedThings } from './trimmed.js';
import { diffWithTrims, trimsIn } from './trims.js';

// Works out what the status line says of a session: its boot's size, what grew, its latest cache miss, and
// what Claude was refused because of a trim.

/** A session's first or last main boot, of those with a size of their own if it has any. */
function mainBoot(sql: Sql, session: string, order: 'ASC' | 'DESC'): Boot | undefined {
  const [row] = sql.all<{ body: string }>(
    `SELECT body FROM boots CROSS JOIN profiles ON profiles.id = profile_id
     WHERE session = :session AND agent = '${MAIN_AGENT}' ORDER BY ${HAS_OWN_SIZE} DESC, time_ms ${order} LIMIT 1`,
    { session },
  );
  return row && loadBody(sql, row.body).boot;
}

function bootStatus(sql: Sql, session: string, trims: Trim[]): SessionStatus['boot'] {
  const first = mainBoot(sql, session, 'ASC');
  const latest = mainBoot(sql, session, 'DESC');
  if (!first || !latest) return undefined;
  // A compaction boots again, and must not hide what had grown when the session began.
  const before = previousBoot(sql, first);
  if (!hasOwnSize(latest))
    return before && { tokens: sizeOf(before), isEstimate: true, source: before.source, causes: [] };
  const causes = before ? diffWithTrims(before, latest, trims).causes : [];
  return {
    tokens: sizeOf(latest),
    isEstimate: latest.boot_tokens === null,
    source: latest.source,
    causes: causes.filter(
      ({ kind, delta_tokens, within_error }) => kind !== 'environment' && delta_tokens !== 0 && !within_error,
    ),
  };
}

function statusIn(sql: Sql, session: string, trims: Trim[]): SessionStatus {
  const [missed] = sql.all<StoredTurn>(
    `${TURNS} WHERE session = :session AND miss_cause IS NOT NULL ORDER BY time_ms DESC LIMIT 1`,
    { session },
  );
  return { boot: bootStatus(sql, session, trims), miss: (missed && missIn(missed)) ?? undefined };
}

export function sessionStatus(history: History, session: string): SessionStatus {
  const status = history.query(statusIn, {})(session, trimsIn(history));
  const refused = refusedThings(history, { session }).map((thing) => ({
    title: changeTitle(thing),
    restore: thing.restore,
    file: thing.file,
    fileTimeMs: changeTimeOf(thing.file),
  }));
  return refused.length > 0 ? { ...status, refused } : status;
}
