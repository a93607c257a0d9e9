import { dayOf } from '../../base/day.js';
import { sum } from '../../base/sums.js';
import type { BootSeen, RequestSeen } from '../../model/observation.js';
import { TOKEN_TYPES } from '../../model/usage.js';
import type { RequestCost } from '../cost/pricing.js';
import { saveBody } from './boot-body.js';
import { digestOf, fingerprintsOf, LOADOUT_CATEGORIES } from './fingerprint.js';
import type { Sql } from './sql.js';
import { addTo, addUsage, profileIdOf, type Account } from './sums.js';

type Loaded = { boot_id: string; boot_ms: number; loadout: number };

const NO_LOAD = { sessions: 0, unpriced_requests: 0, cost_usd: 0 };

function addLoad(sql: Sql, account: Account, boot: Loaded, amounts: Partial<typeof NO_LOAD>): void {
  sql.run(
    `INSERT INTO daily_loadouts
     VALUES (:day, :profile_id, :loadout, :boot_id, :boot_ms, :sessions, :unpriced_requests, :cost_usd)
     ON CONFLICT DO UPDATE SET
       boot_id = iif(:boot_ms >= boot_ms, :boot_id, boot_id), boot_ms = max(boot_ms, :boot_ms),
       sessions = sessions + :sessions, unpriced_requests = unpriced_requests + :unpriced_requests,
       cost_usd = cost_usd + :cost_usd`,
    { ...account, ...boot, ...NO_LOAD, ...amounts },
  );
}

// A key may hold a path, so only its digest is kept.
function markSource(sql: Sql, sourceKey: string | undefined): void {
  if (sourceKey === undefined) return;
  const source = { digest: digestOf(sourceKey), day: dayOf(Date.now()) };
  sql.run('INSERT OR IGNORE INTO sources VALUES (:digest, :day)', source);
}

export const hasSource = (sql: Sql, sourceKey: string): boolean =>
  sql.all('SELECT day FROM sources WHERE digest = :digest', { digest: digestOf(sourceKey) }).length > 0;

/** Whether this agent has booted in this session before, as it has after `/compact`. */
const hasBooted = (sql: Sql, session: string, agent: string) =>
  sql.all(
    `SELECT day FROM session_usage JOIN profiles ON profiles.id = profile_id
     WHERE session = :session AND agent = :agent AND boots > 0 LIMIT 1`,
    { session, agent },
  ).length > 0;

/** A boot with the id of a stored one is a retry: it takes that one's place and is not counted again. */
export function writeBoot(sql: Sql, seen: BootSeen): void {
  const { id, time, profile, session_id, cal_source } = seen.boot;
  const day = dayOf(time);
  const profile_id = profileIdOf(sql, profile);
  const session = session_id ?? id;
  const { setup, loadout } = fingerprintsOf(seen.boot);
  const isRetry = sql.run('DELETE FROM boots WHERE id = :id', { id }) > 0;
  sql.run(
    'INSERT INTO boots VALUES (:id, :time_ms, :profile_id, :session, :setup, :loadout, :calibrated, :body)',
    {
      ...{ id, time_ms: Date.parse(time), profile_id, session, setup, loadout },
      calibrated: Number(cal_source !== 'none'),
      body: saveBody(sql, seen, day),
    },
  );
  const sessions = Number(!isRetry && !hasBooted(sql, session, profile.agent));
  const account = { session, day, profile_id };
  addLoad(sql, account, { boot_id: id, boot_ms: Date.parse(time), loadout }, { sessions });
  if (!isRetry) addUsage(sql, account, profile, { boots: 1 });
  markSource(sql, seen.sourceKey);
}

const accountOf = (sql: Sql, seen: RequestSeen): Account => ({
  session: seen.sessionId ?? seen.bootId ?? '',
  day: dayOf(seen.time),
  profile_id: profileIdOf(sql, seen.profile),
});

const unpriced = (seen: RequestSeen, cost: RequestCost | null) =>
  Number(seen.usage !== null && cost === null);

export function writeRequest(sql: Sql, seen: RequestSeen, cost: RequestCost | null): void {
  const account = accountOf(sql, seen);
  const charges = seen.usage?.charges ?? [];
  const tokens = TOKEN_TYPES.map(
    (type) => [`${type}_tokens`, sum(charges.map((one) => one.tokens[type]))] as const,
  );
  addUsage(sql, account, seen.profile, {
    requests: 1,
    unpriced_requests: unpriced(seen, cost),
    ...Object.fromEntries(tokens),
    cost_usd: cost?.totalUsd ?? 0,
    boot_cost_usd: sum(Object.values(cost?.bootUsd ?? {})),
  });
  const { day, profile_id } = account;
  for (const { category, name, plugin, group } of seen.calls) {
    addTo(sql, 'daily_calls', { day, profile_id, category, name, plugin, group }, { calls: 1 });
  }
  markSource(sql, seen.sourceKey);
}

/** The request's own boot; for a conversation older than this process, its session's or else its profile's. */
function bootBehind(sql: Sql, seen: RequestSeen, account: Account) {
  const latestWhere = (condition: string) =>
    sql.all<Loaded>(
      `SELECT id AS boot_id, time_ms AS boot_ms, loadout FROM boots WHERE ${condition} ORDER BY time_ms DESC LIMIT 1`,
      { ...account, id: seen.bootId },
    )[0];
  if (seen.bootId !== null) return latestWhere('id = :id');
  // The unary plus stops SQLite from using the profile's index: the session's is far more selective.
  return (
    latestWhere('session = :session AND +profile_id = :profile_id') ?? latestWhere('profile_id = :profile_id')
  );
}

/** Books what a request paid for its MCP servers, skills and agents. False if its boot is not stored yet. */
export function chargeLoadout(sql: Sql, seen: RequestSeen, cost: RequestCost | null): boolean {
  if (!LOADOUT_CATEGORIES.some((category) => seen.bootTokens[category])) return true;
  const account = accountOf(sql, seen);
  const boot = bootBehind(sql, seen, account);
  if (!boot) return false;
  const cost_usd = sum(LOADOUT_CATEGORIES.map((category) => cost?.bootUsd[category] ?? 0));
  addLoad(sql, account, boot, { unpriced_requests: unpriced(seen, cost), cost_usd });
  return true;
}
