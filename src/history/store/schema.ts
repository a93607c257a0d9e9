// The tables of the history. Their names are stored in users' files and cannot change, so some differ from the code's:
//
// - `loadout` is the digest of an extension set: the MCP servers, skills and agents that a boot has.
//   `daily_loadouts` holds the sums of each set (extension-sets.ts).
// - `setup` is the digest of a boot's model, release and text (fingerprint.ts).
// - `body` is a boot as JSON, and `parts` holds its components (boot-body.ts).
// - `reply` is the digest of a reply's id, by which two sources are known to report one request (duplicates.ts).
// - `joined` is the context that came with a turn, after the boot (turn-row.ts).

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

/**
 * Digests of a row's reply, and of the key under which each source delivered it, if it has. is_past marks a row
 * that was found on disk, and so is in no live counter.
 */
const DELIVERY_COLUMNS = `
  time_ms INTEGER NOT NULL,
  reply INTEGER,
  proxy INTEGER,
  bodies INTEGER,
  transcript INTEGER,
  is_past INTEGER NOT NULL`;

// This script only adds tables. Where a store of version 1 is read-only, a reader can make temporary ones instead.
const VERSION_2 = `
CREATE TABLE boot_replies (
  id INTEGER PRIMARY KEY,
  boot_id TEXT NOT NULL UNIQUE,${DELIVERY_COLUMNS},
  session TEXT NOT NULL,
  input_total INTEGER NOT NULL
) STRICT;
CREATE INDEX boot_replies_by_reply ON boot_replies (reply, time_ms);

-- What a run of turns has in common. boot_tokens is JSON, by category.
CREATE TABLE turn_groups (
  id INTEGER PRIMARY KEY,
  day TEXT NOT NULL,
  session TEXT NOT NULL,
  profile_id INTEGER NOT NULL,
  agent_id TEXT NOT NULL,
  boot_tokens TEXT NOT NULL
) STRICT;
CREATE INDEX turn_groups_by_day ON turn_groups (day);
CREATE INDEX turn_groups_by_session ON turn_groups (session);

-- One request. in_old_sums marks one that version 1 had counted, and that a transcript has since itemised.
-- last_rest is set where a transcript gave the turn, and is a digest of the last lines that were added to it.
CREATE TABLE turns (
  id INTEGER PRIMARY KEY,
  group_id INTEGER NOT NULL,${DELIVERY_COLUMNS},
  in_old_sums INTEGER NOT NULL,
  last_rest INTEGER,
  status INTEGER NOT NULL,
  context_tokens INTEGER NOT NULL,
  input_tokens INTEGER NOT NULL,
  output_tokens INTEGER NOT NULL,
  cache_read_tokens INTEGER NOT NULL,
  cache_write_5m_tokens INTEGER NOT NULL,
  cache_write_1h_tokens INTEGER NOT NULL,
  cost_usd REAL,
  boot_cost_usd REAL,
  pause_ms INTEGER,
  cache_ttl TEXT,
  calls TEXT,
  joined TEXT,
  miss_cause TEXT,
  miss_name TEXT,
  missed_tokens INTEGER,
  miss_usd REAL
) STRICT;
CREATE INDEX turns_by_group ON turns (group_id);
CREATE INDEX turns_by_reply ON turns (reply, time_ms) WHERE reply IS NOT NULL;
CREATE INDEX turns_with_miss ON turns (group_id) WHERE miss_cause IS NOT NULL;

-- What requests paid for the loadout of a boot that is not stored yet.
CREATE TABLE early_charges (
  boot_id TEXT NOT NULL,
  day TEXT NOT NULL,
  profile_id INTEGER NOT NULL,
  unpriced_requests INTEGER NOT NULL,
  cost_usd REAL NOT NULL,
  PRIMARY KEY (boot_id, day, profile_id)
) STRICT, WITHOUT ROWID;

-- How far each transcript has been read, by a digest of its path.
CREATE TABLE positions (
  digest TEXT PRIMARY KEY,
  day TEXT NOT NULL,
  state TEXT NOT NULL
) STRICT, WITHOUT ROWID;

-- The transcript files and folders that have been scanned, so that other commands can catch up.
CREATE TABLE scanned_paths (
  path TEXT PRIMARY KEY
) STRICT, WITHOUT ROWID;

-- The project that each checkout named name goes by. device, checkout and remote are digests; day is its last use.
CREATE TABLE repositories (
  user TEXT NOT NULL,
  name TEXT NOT NULL,
  device TEXT NOT NULL,
  checkout TEXT NOT NULL,
  remote TEXT,
  project TEXT NOT NULL,
  day TEXT NOT NULL,
  PRIMARY KEY (user, name, device, checkout)
) STRICT, WITHOUT ROWID;

-- Projects that version 1 named after a working directory, and that nothing has been written under since.
CREATE TABLE old_projects (
  user TEXT NOT NULL,
  project TEXT NOT NULL,
  PRIMARY KEY (user, project)
) STRICT, WITHOUT ROWID;
INSERT INTO old_projects SELECT DISTINCT user, project FROM profiles;

-- Version 1 kept no reply ids. This is what it counted for each session, less what transcripts have matched.
CREATE TABLE old_sums (
  session TEXT NOT NULL,
  day TEXT NOT NULL,
  requests INTEGER NOT NULL,
  input_total INTEGER NOT NULL,
  PRIMARY KEY (session, day)
) STRICT, WITHOUT ROWID;
INSERT INTO old_sums SELECT session, day, sum(requests),
  sum(input_tokens + cache_read_tokens + cache_write_5m_tokens + cache_write_1h_tokens)
  FROM session_usage WHERE session <> '' GROUP BY session, day;

-- One row: when the store got this version, and the time before which retention has removed history.
CREATE TABLE milestones (
  upgraded_ms INTEGER NOT NULL,
  removed_before_ms INTEGER
) STRICT;
INSERT INTO milestones VALUES (CAST(unixepoch('subsec') * 1000 AS INTEGER), NULL);
`;

/** Script n takes a store from version n to n + 1. A released script never changes: add another. */
export const MIGRATIONS: readonly string[] = [VERSION_1, VERSION_2];
