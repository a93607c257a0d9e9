// The tables of the history. Their names are stored in users' files and cannot change, so some differ from the code's:
//
// - `loadout` is the digest of an extension set: the MCP servers, skills and agents that a boot has.
//   `daily_loadouts` holds the sums of each set (extension-sets.ts).
// - `setup` is the digest of a boot's model, release and text (fingerprint.ts).
// - `body` is a boot as JSON, and `parts` holds its components (boot-body.ts).
// - `reply` is the digest of a reply's id, by which two sources are known to report one request (../merge/same-request.ts).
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

const VERSION_3_TABLES = `
-- The other ids of a stored boot. Each source has its own for it, by which that source's turns know it.
CREATE TABLE boot_aliases (
  alias TEXT PRIMARY KEY,
  boot_id TEXT NOT NULL
) STRICT, WITHOUT ROWID;
CREATE INDEX boot_aliases_by_boot ON boot_aliases (boot_id);

-- The client's own counts of what a session has used, from which its side calls are worked out (../totals/).
-- replies and models are JSON.
CREATE TABLE running_totals (
  id INTEGER PRIMARY KEY,
  session TEXT NOT NULL,
  start_ms INTEGER NOT NULL,
  amount INTEGER NOT NULL,
  day TEXT NOT NULL,
  time_ms INTEGER NOT NULL,
  resumed_ms INTEGER,
  follows_summary INTEGER NOT NULL,
  replies TEXT NOT NULL,
  models TEXT NOT NULL
) STRICT;
CREATE INDEX running_totals_by_session ON running_totals (session);
CREATE INDEX running_totals_by_start ON running_totals (start_ms);
CREATE INDEX running_totals_by_time ON running_totals (time_ms, start_ms);
`;

/** The ranks that the rows of version 2 get. ../merge/rank.ts explains them. */
const OLD_RANKS = { transcript: 1 * 2 ** 40, bodies: 9 * 2 ** 40, proxy: 10 * 2 ** 40 };

const GROUP_START_MS = '(SELECT min(time_ms) FROM turns WHERE group_id = turn_groups.id)';

const VERSION_3_CHANGES = `
-- What merging needs: how far to trust each part of a turn, and all that its price depends on.
ALTER TABLE turns ADD COLUMN rank INTEGER NOT NULL DEFAULT ${OLD_RANKS.transcript};
ALTER TABLE turns ADD COLUMN usage_rank INTEGER;
ALTER TABLE turns ADD COLUMN cache_rank INTEGER;
ALTER TABLE turns ADD COLUMN request_key INTEGER;
ALTER TABLE turns ADD COLUMN billing TEXT;
ALTER TABLE turns ADD COLUMN unpriced_kind TEXT;
ALTER TABLE turns ADD COLUMN first_token_ms INTEGER;
ALTER TABLE turns ADD COLUMN duration_ms INTEGER;
UPDATE turns SET rank = iif(proxy IS NULL, ${OLD_RANKS.bodies}, ${OLD_RANKS.proxy})
  WHERE last_rest IS NULL AND NOT (in_old_sums AND bodies IS NULL);
UPDATE turns SET unpriced_kind = (SELECT model || ' ?' FROM turn_groups JOIN profiles ON profiles.id = profile_id
  WHERE turn_groups.id = group_id) WHERE cost_usd IS NULL;
CREATE INDEX turns_unpriced ON turns (unpriced_kind) WHERE unpriced_kind IS NOT NULL;
ALTER TABLE turns DROP COLUMN last_rest;

-- The calls that the client refused, in the form of calls. They are those of the turn before, whose results this one sent.
ALTER TABLE turns ADD COLUMN refused TEXT;
CREATE INDEX turns_with_refusal ON turns (time_ms) WHERE refused IS NOT NULL;

-- Where a reply had no id, version 2 kept none or its source's key. Such replies now share the id 0.
UPDATE turns SET reply = 0 WHERE reply IS NULL OR reply IN (transcript, bodies);
UPDATE boot_replies SET reply = 0 WHERE reply IN (transcript, bodies);

-- Every boot now has a row here, with the day whose sums hold it.
INSERT INTO boot_replies (boot_id, time_ms, is_past, session, input_total)
  SELECT id, time_ms, 0, coalesce(session, id), 0 FROM boots WHERE id NOT IN (SELECT boot_id FROM boot_replies);
ALTER TABLE boot_replies ADD COLUMN request_key INTEGER;
ALTER TABLE boot_replies ADD COLUMN rank INTEGER NOT NULL DEFAULT 0;
ALTER TABLE boot_replies ADD COLUMN content_rank INTEGER NOT NULL DEFAULT 0;
ALTER TABLE boot_replies ADD COLUMN day TEXT NOT NULL DEFAULT '';
UPDATE boot_replies SET (rank, day) = (
  SELECT CASE iif(json_valid(body), body ->> '$.head.source', NULL)
      WHEN 'transcript' THEN ${OLD_RANKS.transcript} WHEN 'bodies' THEN ${OLD_RANKS.bodies} ELSE ${OLD_RANKS.proxy} END,
    date(boots.time_ms / 1000, 'unixepoch', 'localtime')
  FROM boots WHERE boots.id = boot_id) WHERE boot_id IN (SELECT id FROM boots);
UPDATE boot_replies SET content_rank = rank, day = coalesce((
  SELECT summed_day FROM (
    SELECT session_usage.day AS summed_day, abs(julianday(session_usage.day) - julianday(boot_replies.day)) AS distance
    FROM boots CROSS JOIN session_usage USING (session, profile_id) WHERE boots.id = boot_id AND session_usage.boots > 0)
  ORDER BY distance LIMIT 1), day);

-- A turn now names its boot. For those of version 2 it is the latest of their agent, or else of their profile.
DELETE FROM turn_groups WHERE NOT EXISTS (SELECT 1 FROM turns WHERE group_id = turn_groups.id);
ALTER TABLE turn_groups ADD COLUMN boot_id TEXT;
ALTER TABLE turn_groups ADD COLUMN guessed_boot_id TEXT;
UPDATE turn_groups SET guessed_boot_id = coalesce(
  (SELECT boots.id FROM boots CROSS JOIN profiles ON profiles.id = boots.profile_id
    WHERE boots.session = turn_groups.session AND time_ms <= ${GROUP_START_MS} + 2000
    AND agent = (SELECT agent FROM profiles WHERE id = turn_groups.profile_id) ORDER BY time_ms DESC LIMIT 1),
  (SELECT id FROM boots WHERE session = turn_groups.session AND +profile_id = turn_groups.profile_id LIMIT 1),
  (SELECT id FROM boots WHERE profile_id = turn_groups.profile_id AND time_ms <= ${GROUP_START_MS}
    ORDER BY time_ms DESC LIMIT 1))
  WHERE boot_tokens <> '{}';
CREATE INDEX turn_groups_by_boot ON turn_groups (coalesce(boot_id, guessed_boot_id));
DROP TABLE early_charges;

-- So that a turn can be taken out of them again, the sums of the extension sets are made afresh from those links.
-- A day that holds sums of version 1 has no turns to make them from, and stays as it is.
DELETE FROM daily_loadouts WHERE (day, profile_id) IN (
  SELECT day, profile_id FROM daily_usage WHERE requests = (
    SELECT count(*) FROM turn_groups CROSS JOIN turns ON group_id = turn_groups.id
    WHERE day = daily_usage.day AND profile_id = daily_usage.profile_id AND NOT in_old_sums));
INSERT INTO daily_loadouts
  SELECT day, profile_id, loadout, boot_id, max(boot_ms), sum(sessions), sum(unpriced), total(usd) FROM (
    SELECT day, profile_id, loadout, boot_id, boots.time_ms AS boot_ms, 0 AS unpriced, 0 AS usd,
      row_number() OVER (PARTITION BY boots.session, agent ORDER BY boots.time_ms, loadout, boot_id) = 1 AS sessions
    FROM boots JOIN boot_replies ON boot_id = boots.id JOIN profiles ON profiles.id = profile_id
    UNION ALL
    SELECT day, shares.profile_id, loadout, boots.id, boots.time_ms, unpriced, usd * share, 0 FROM (
      SELECT day, profile_id, guessed_boot_id, count(*) - count(cost_usd) AS unpriced, total(boot_cost_usd) AS usd,
        (SELECT total(value) FILTER (WHERE key IN ('mcp_tool', 'mcp_instructions', 'deferred_tool', 'agent', 'skill'))
          / total(value) FROM json_each(boot_tokens)) AS share
      FROM turn_groups CROSS JOIN turns ON group_id = turn_groups.id WHERE NOT in_old_sums GROUP BY turn_groups.id
    ) AS shares JOIN boots ON boots.id = guessed_boot_id WHERE share > 0)
  WHERE (day, profile_id) NOT IN (SELECT day, profile_id FROM daily_loadouts)
  GROUP BY day, profile_id, loadout;

-- Every transcript that still exists is read again, which corrects what version 2 made of it.
DELETE FROM positions;
`;

/** Script n takes a store from version n to n + 1. A released script never changes: add another. */
export const MIGRATIONS: readonly string[] = [VERSION_1, VERSION_2, VERSION_3_TABLES + VERSION_3_CHANGES];

/**
 * The part of each script that only adds tables. Where an old store is read-only, a reader makes temporary ones
 * instead. It cannot add columns, so a query for readers must work without those that a script adds.
 */
export const ADDED_TABLES: readonly string[] = [VERSION_1, VERSION_2, VERSION_3_TABLES];
