import type { Boot } from '../../model/boot.js';
import { MAIN_AGENT } from '../../model/profile.js';
import { loadBody } from '../store/boot-body.js';
import type { Sql } from '../store/sql.js';
import { filterParameters, PROFILE_MATCHES, type Filter } from './filter.js';

/** The sessions that one release of the client started. */
export interface ReleaseSessions {
  version: string;
  sessions: number;
  /** The first of their boots that has every component, if any has. */
  wholeBoot?: Boot;
}

/** So many of the latest boots are evidence enough, and keep the query quick in a large history. */
const LATEST_BOOTS = 500;

/** A session counts for the release of the first of its boots that is looked at. */
export function sessionsByRelease(sql: Sql, filter: Filter): ReleaseSessions[] {
  const rows = sql.all<{ version: string; sessions: number; body: string; isPartial: number }>(
    // Beside min(), SQLite takes the other columns from the row that has the minimum. Boots of one set-up have one
    // release, so only one body of each is parsed.
    `WITH latest AS (
       SELECT boots.rowid AS boot FROM profiles CROSS JOIN boots ON profile_id = profiles.id
       WHERE ${PROFILE_MATCHES} AND time_ms >= :since_ms ORDER BY time_ms DESC LIMIT ${LATEST_BOOTS}),
     sessions AS (
       SELECT boot, setup, min(time_ms) AS time_ms FROM latest CROSS JOIN boots ON boots.rowid = boot
       GROUP BY coalesce(session, boots.id)),
     setups AS (SELECT boot, min(time_ms) AS first_ms, count(*) AS sessions FROM sessions GROUP BY setup)
     SELECT body ->> '$.head.client_version' AS version, sum(sessions) AS sessions, body, min(first_ms),
       body ->> '$.head.fidelity' IS 'partial' AS isPartial
     FROM setups CROSS JOIN boots ON boots.rowid = boot GROUP BY version, isPartial`,
    filterParameters({ ...filter, agent: MAIN_AGENT }),
  );
  const releases = new Map<string, ReleaseSessions>();
  for (const { version, sessions, body, isPartial } of rows) {
    const release = releases.get(version) ?? { version, sessions: 0 };
    release.sessions += sessions;
    if (!isPartial) release.wholeBoot = loadBody(sql, body).boot;
    releases.set(version, release);
  }
  return [...releases.values()];
}
