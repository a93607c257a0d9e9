import type { Boot } from '../../model/boot.js';
import { modelLabel } from '../../model/model-name.js';
import type { BootObservation } from '../../model/observation.js';
import { MAIN_AGENT, type Profile } from '../../model/profile.js';
import { loadBody, bodyWithProfile } from './boot-body.js';
import { addToExtensionSet, type BootReference } from './extension-sets.js';
import type { Sql } from './sql.js';
import { NO_USAGE, profileIdOf, recountSessions } from './sums.js';

// Schema 1 named a project after the working directory, and kept a model as the request spelt it. This file moves
// the history of such a profile to the profile that has today's names.

type ProfileRow = Profile & { id: number };

/** The tables that hold sums by profile. `key` lists the columns of the primary key other than `profile_id`. */
const SUMS_BY_PROFILE = [
  { table: 'session_usage', key: 'session, day', amounts: Object.keys(NO_USAGE) },
  { table: 'daily_usage', key: 'day', amounts: Object.keys(NO_USAGE) },
  { table: 'daily_calls', key: 'day, category, name, plugin, "group"', amounts: ['calls'] },
];

function moveProfile(sql: Sql, { id: from, ...labels }: ProfileRow, change: Partial<Profile>): void {
  const profile = { ...labels, ...change };
  const to = profileIdOf(sql, profile);
  const ids = { from, to };
  for (const { id, body } of sql.all<{ id: string; body: string }>(
    'SELECT id, body FROM boots WHERE profile_id = :from',
    ids,
  )) {
    sql.run('UPDATE boots SET profile_id = :to, body = :body WHERE id = :id', {
      to,
      id,
      body: bodyWithProfile(body, profile),
    });
  }
  for (const { table, key, amounts } of SUMS_BY_PROFILE) {
    sql.run(
      `INSERT INTO ${table} (profile_id, ${key}, ${amounts.join()})
       SELECT :to, ${key}, ${amounts.join()} FROM ${table} WHERE profile_id = :from
       ON CONFLICT DO UPDATE SET ${amounts.map((name) => `${name} = ${name} + excluded.${name}`).join()}`,
      ids,
    );
    sql.run(`DELETE FROM ${table} WHERE profile_id = :from`, ids);
  }
  const setRows = 'FROM daily_loadouts WHERE profile_id = :from';
  for (const row of sql.all<BootReference & { day: string; cost_usd: number }>(`SELECT * ${setRows}`, ids)) {
    addToExtensionSet(sql, { day: row.day, profile_id: to }, row, row);
  }
  sql.run(`DELETE ${setRows}`, ids);
  sql.run('UPDATE turn_groups SET profile_id = :to WHERE profile_id = :from', ids);
  sql.run('DELETE FROM profiles WHERE id = :from', ids);
}

/** The sections of the project's own memory files, as their names and digests. The user's files are left out. */
const memoryOf = ({ components }: Boot) =>
  components
    .filter(({ category, group }) => category === 'memory' && /^[^~]/.test(group))
    .flatMap(({ name, hash }) => [name, hash]);

/** A subfolder may have the name of another repository. Project memory with nothing in common shows that. */
function isAnotherRepository(sql: Sql, old: Pick<Profile, 'user' | 'project'>, boot: Boot): boolean {
  const [latest] = sql.all<{ body: string }>(
    `SELECT body FROM profiles CROSS JOIN boots ON profile_id = profiles.id
     WHERE user = :user AND project = :project AND agent = '${MAIN_AGENT}' ORDER BY time_ms DESC LIMIT 1`,
    old,
  );
  const before = latest ? memoryOf(loadBody(sql, latest.body).boot) : [];
  const now = memoryOf(boot);
  return before.length > 0 && now.length > 0 && !before.some((mark) => now.includes(mark));
}

/** Moves what schema 1 kept under the name of a worktree or a subfolder to the project of this boot. */
export function joinFormerProject(sql: Sql, { boot, formerProject }: BootObservation): void {
  const { user, project } = boot.profile;
  const isOld = 'FROM old_projects WHERE user = :user AND project = :project';
  // A name that is still in use is a project in its own right.
  sql.run(`DELETE ${isOld}`, { user, project });
  if (formerProject === undefined) return;
  const old = { user, project: formerProject };
  const isFree = `SELECT user ${isOld} AND NOT EXISTS (SELECT 1 FROM repositories WHERE user = :user AND name = :project)`;
  if (sql.all(isFree, old).length === 0 || isAnotherRepository(sql, old, boot)) return;
  const profiles = sql.all<ProfileRow>(
    'SELECT * FROM profiles WHERE user = :user AND project = :project',
    old,
  );
  for (const profile of profiles) moveProfile(sql, profile, { project });
  recountSessions(sql, user);
  sql.run(`DELETE ${isOld}`, old);
}

/** Schema 1 kept a model as the request spelt it, which could hold a cloud account's number. */
export function relabelModels(sql: Sql): void {
  const stale = sql
    .all<ProfileRow>('SELECT * FROM profiles')
    .filter(({ model }) => modelLabel(model) !== model);
  for (const profile of stale) moveProfile(sql, profile, { model: modelLabel(profile.model) });
  for (const user of new Set(stale.map((profile) => profile.user))) recountSessions(sql, user);
}
