import { findUnused } from '../../../src/history/queries/unused.js';

const LABELS = 'project, user, agent, entrypoint, model';
const WITH_PROFILE = 'JOIN profiles ON profiles.id = profile_id';
const USAGE = `boots, requests, unpriced_requests, input_tokens, output_tokens, cache_read_tokens,
  cache_write_5m_tokens, cache_write_1h_tokens, cost_usd, boot_cost_usd`;

const SUMS = {
  sessionUsage: `SELECT session, day, ${LABELS}, ${USAGE} FROM session_usage ${WITH_PROFILE}`,
  dailyUsage: `SELECT day, ${LABELS}, ${USAGE} FROM daily_usage ${WITH_PROFILE}`,
  sessions: 'SELECT * FROM daily_sessions',
  calls: `SELECT day, ${LABELS}, category, name, plugin, "group", calls FROM daily_calls ${WITH_PROFILE}`,
  extensionSets: `SELECT day, ${LABELS}, loadout, boot_ms, sessions, unpriced_requests, cost_usd,
    boot_id IN (SELECT id FROM boots) AS has_boot FROM daily_loadouts ${WITH_PROFILE}`,
  groups: `SELECT DISTINCT session, day, ${LABELS}, agent_id, boot_tokens FROM turn_groups ${WITH_PROFILE}`,
};

/** Dollars are added up in another order each time, so their last digits differ. */
const rounded = (_, value) => (typeof value === 'number' ? Math.round(value * 1e9) / 1e9 + 0 : value);

const sorted = (rows) =>
  rows
    .map((row) => JSON.stringify(row, rounded))
    .sort()
    .map((row) => JSON.parse(row));

/** All that a history holds, but for the ids of its boots, which are those of the first source to report them. */
export function dump(history) {
  const select = history.query((sql, text) => sql.all(text), []);
  const boots = history.boots({}, 1000).map(({ id }) => history.stored(id));
  return {
    ...Object.fromEntries(Object.entries(SUMS).map(([name, text]) => [name, sorted(select(text))])),
    boots: sorted(boots.map((stored) => ({ ...stored, boot: { ...stored.boot, id: '' } }))),
    turns: sorted(history.usageBy({}, 'session').flatMap(({ key }) => history.turns(key))),
    unused: sorted(findUnused(history, {})),
  };
}
