import { dayOf, startOf } from '../../base/day.js';
import { InputError } from '../../base/errors.js';
import { hasOwnSize, type Boot } from '../../model/boot.js';
import { bootHeadOf, loadBody, type BootHead, type StoredBoot } from '../store/boot-body.js';
import { only, type Sql } from '../store/sql.js';
import { filterParameters, HAS_OWN_SIZE, PROFILE_MATCHES, type Filter } from './filter.js';

// Queries that find and list stored boots.

interface BodyRow {
  body: string;
}

const TREND_LATEST_BOOTS = 100;

const bootIn = (sql: Sql, [row]: BodyRow[]): Boot | undefined => row && loadBody(sql, row.body).boot;

/** Takes each profile's newest from its index, so that a rare profile is not sought among all boots. */
const newest = (sql: Sql, filter: Filter, limit: number, untilMs = Number.MAX_SAFE_INTEGER) =>
  sql.all<BodyRow>(
    `SELECT body FROM boots WHERE rowid IN (
       SELECT boots.rowid FROM profiles CROSS JOIN boots ON boots.rowid IN (
         SELECT rowid FROM boots WHERE profile_id = profiles.id AND time_ms >= :since_ms AND time_ms < :until_ms
         ORDER BY time_ms DESC LIMIT :limit)
       WHERE ${PROFILE_MATCHES} ORDER BY time_ms DESC, boots.rowid DESC LIMIT :limit)
     ORDER BY time_ms DESC, rowid DESC`,
    { ...filterParameters(filter), limit, until_ms: untilMs },
  );

const newestOfSessions = (sql: Sql, filter: Filter, limit: number) =>
  sql.all<BodyRow>(
    `SELECT body FROM json_each(:sessions) AS wanted CROSS JOIN boots ON session = wanted.value
     CROSS JOIN profiles ON profiles.id = profile_id WHERE time_ms >= :since_ms AND ${PROFILE_MATCHES}
     ORDER BY time_ms DESC LIMIT :limit`,
    { ...filterParameters(filter), sessions: JSON.stringify([...new Set(filter.sessions)]), limit },
  );

/** Newest first. */
export function listBoots(sql: Sql, filter: Filter, limit: number): BootHead[] {
  const rows = filter.sessions ? newestOfSessions(sql, filter, limit) : newest(sql, filter, limit);
  return rows.map(({ body }) => bootHeadOf(body));
}

/** Newest first, with their components. */
export const recentBoots = (sql: Sql, filter: Filter, limit: number): Boot[] =>
  newest(sql, filter, limit).map(({ body }) => loadBody(sql, body).boot);

export const lastBoot = (sql: Sql, filter: Filter): Boot | undefined => bootIn(sql, newest(sql, filter, 1));

export function storedBoot(sql: Sql, id: string): StoredBoot | undefined {
  const [row] = sql.all<BodyRow>('SELECT body FROM boots WHERE id = :id', { id });
  return row && loadBody(sql, row.body);
}

/** By its id or its session's, or by the start of either. A session stands for its latest main boot with a size. */
export function findBoot(sql: Sql, reference: string): Boot | undefined {
  const range = { from: reference, to: `${reference}\u{10ffff}` };
  const [match, other] = sql.all<{ name: string }>(
    `SELECT name FROM (SELECT id AS name FROM boots WHERE id BETWEEN :from AND :to ORDER BY id LIMIT 2) UNION
     SELECT name FROM (SELECT DISTINCT session AS name FROM boots WHERE session BETWEEN :from AND :to ORDER BY session LIMIT 2)
     ORDER BY name`,
    range,
  );
  if (!match) return undefined;
  if (other && match.name !== reference) {
    throw new InputError(`"${reference}" begins more than one id; give more of it`);
  }
  return bootIn(
    sql,
    sql.all(
      `SELECT body FROM boots CROSS JOIN profiles ON profiles.id = profile_id WHERE boots.id = :name OR session = :name
       ORDER BY boots.id = :name DESC, agent = 'main' DESC, ${HAS_OWN_SIZE} DESC, time_ms DESC LIMIT 1`,
      match,
    ),
  );
}

const latestWhere = (condition: string) =>
  `(SELECT rowid FROM boots WHERE profile_id = profiles.id AND ${condition} ORDER BY time_ms DESC LIMIT 1)`;

/** A boot with no size of its own stands for its profile only if the profile has no other. */
const LATEST_OF_PROFILE = `coalesce(${latestWhere(HAS_OWN_SIZE)}, ${latestWhere('TRUE')})`;

/** The latest boot of each profile, newest first. */
export const listProfiles = (sql: Sql, filter: Filter, limit: number): BootHead[] =>
  sql
    .all<BodyRow>(
      `SELECT body FROM profiles CROSS JOIN boots ON boots.rowid = (${LATEST_OF_PROFILE})
       WHERE ${PROFILE_MATCHES} AND time_ms >= :since_ms ORDER BY time_ms DESC LIMIT :limit`,
      { ...filterParameters(filter), limit },
    )
    .map(({ body }) => bootHeadOf(body));

/** For the profiles that booted last: the latest calibrated boot, and the latest of all. Oldest first. */
export const latestBoots = (sql: Sql, limit: number): StoredBoot[] =>
  sql
    .all<BodyRow>(
      `WITH latest AS (
         SELECT boots.rowid AS row, profile_id AS profile FROM profiles
         CROSS JOIN boots ON boots.rowid = (${LATEST_OF_PROFILE}) ORDER BY time_ms DESC LIMIT :limit)
       SELECT body FROM boots WHERE rowid IN (
         SELECT row FROM latest UNION
         SELECT (SELECT rowid FROM boots WHERE profile_id = profile AND calibrated AND ${HAS_OWN_SIZE} ORDER BY time_ms DESC LIMIT 1)
         FROM latest)
       ORDER BY time_ms, rowid`,
      { limit },
    )
    .map(({ body }) => loadBody(sql, body));

/** Enough boots to draw a trend: the latest hundred, and before them the last of each day. Oldest first. */
export function trendBoots(sql: Sql, filter: Filter): Boot[] {
  const boots = recentBoots(sql, filter, TREND_LATEST_BOOTS);
  let oldest = boots.at(-1);
  while (oldest) {
    oldest = bootIn(sql, newest(sql, filter, 1, startOf(dayOf(oldest.time))));
    if (oldest) boots.push(oldest);
  }
  return boots.filter(hasOwnSize).reverse();
}

/** How many boots of a period have a total that unrecorded conversation makes useless, and no other size. */
export const countUnsizedBoots = (sql: Sql, filter: Filter): number =>
  only(
    sql.all<{ boots: number }>(
      `SELECT count(*) AS boots FROM profiles CROSS JOIN boots ON profile_id = profiles.id
       WHERE ${PROFILE_MATCHES} AND time_ms >= :since_ms
       AND instr(body, '"unrecorded_conversation":') AND instr(body, '"boot_tokens":' || 'null')`,
      filterParameters(filter),
    ),
  ).boots;
