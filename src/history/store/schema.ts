const USAGE_COLUMNS = `
  boots INTEGER NOT NULL,
  requests INTEGER NOT NULL,
  unpriced_requests INTEGER NOT NULL,
  input_tokens INTEGER NOT NULL,
  output_tokens INTEGER NOT NULL,
  cache_read_tokens INTEGER NOT NULL,
  cache_write_5m_tokens INTEGER NOT NULL,
  cache_write_1h_tokens INTEGER NOT NULL,
  cost_usd REAL NOT NULL,
  boot_cost_usd REAL NOT NULL`;

const VERSION_1 = `
CREATE TABLE profiles (
  id INTEGER PRIMARY KEY,
  project TEXT NOT NULL,
  user TEXT NOT NULL,
  agent TEXT NOT NULL,
  entrypoint TEXT NOT NULL,
  model TEXT NOT NULL,
  UNIQUE (project, user, agent, entrypoint, model)
) STRICT;

-- A run of components of one category, kept once however many boots hold it. day is its last use.
CREATE TABLE parts (
  id INTEGER PRIMARY KEY,
  digest TEXT NOT NULL UNIQUE,
  day TEXT NOT NULL,
  components TEXT NOT NULL
) STRICT;
CREATE INDEX parts_by_day ON parts (day);

-- Boots with one setup have the same model, release and text. Boots with one loadout have the same
-- MCP servers, skills and agents.
CREATE TABLE boots (
  id TEXT PRIMARY KEY,
  time_ms INTEGER NOT NULL,
  profile_id INTEGER NOT NULL,
  session TEXT,
  setup INTEGER NOT NULL,
  loadout INTEGER NOT NULL,
  calibrated INTEGER NOT NULL,
  body TEXT NOT NULL
) STRICT;
CREATE INDEX boots_by_time ON boots (time_ms, profile_id);
CREATE INDEX boots_by_profile ON boots (profile_id, time_ms, setup, calibrated);
CREATE INDEX boots_by_session ON boots (session);

CREATE TABLE session_usage (
  session TEXT NOT NULL,
  day TEXT NOT NULL,
  profile_id INTEGER NOT NULL,${USAGE_COLUMNS},
  PRIMARY KEY (session, day, profile_id)
) STRICT, WITHOUT ROWID;
CREATE INDEX session_usage_by_day ON session_usage (day);

-- The tables below are sums by day, so that no report reads a row for each boot or session.
CREATE TABLE daily_usage (
  day TEXT NOT NULL,
  profile_id INTEGER NOT NULL,${USAGE_COLUMNS},
  PRIMARY KEY (day, profile_id)
) STRICT, WITHOUT ROWID;

-- Sessions that were active on a day and, before that, last on previous_day (empty for new ones).
-- scope names the labels that a row counts by, beside user; the others are empty.
CREATE TABLE daily_sessions (
  scope TEXT NOT NULL,
  day TEXT NOT NULL,
  project TEXT NOT NULL,
  model TEXT NOT NULL,
  user TEXT NOT NULL,
  previous_day TEXT NOT NULL,
  sessions INTEGER NOT NULL,
  PRIMARY KEY (scope, day, project, model, user, previous_day)
) STRICT, WITHOUT ROWID;

-- What each loadout cost, and the latest boot that had it.
CREATE TABLE daily_loadouts (
  day TEXT NOT NULL,
  profile_id INTEGER NOT NULL,
  loadout INTEGER NOT NULL,
  boot_id TEXT NOT NULL,
  boot_ms INTEGER NOT NULL,
  sessions INTEGER NOT NULL,
  unpriced_requests INTEGER NOT NULL,
  cost_usd REAL NOT NULL,
  PRIMARY KEY (day, profile_id, loadout)
) STRICT, WITHOUT ROWID;

CREATE TABLE daily_calls (
  day TEXT NOT NULL,
  profile_id INTEGER NOT NULL,
  category TEXT NOT NULL,
  name TEXT NOT NULL,
  plugin TEXT NOT NULL,
  "group" TEXT NOT NULL,
  calls INTEGER NOT NULL,
  PRIMARY KEY (day, profile_id, category, name, plugin, "group")
) STRICT, WITHOUT ROWID;

-- Digests of the exchanges that a watched folder has delivered.
CREATE TABLE sources (
  digest TEXT PRIMARY KEY,
  day TEXT NOT NULL
) STRICT, WITHOUT ROWID;
CREATE INDEX sources_by_day ON sources (day);
`;

/** Script n takes a store from version n to n + 1. A released script never changes: add another. */
export const MIGRATIONS: readonly string[] = [VERSION_1];
