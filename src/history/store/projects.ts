import { dayOf } from '../../base/day.js';
import type { BootSeen, RequestSeen } from '../../model/observation.js';
import type { Sql } from './sql.js';

type Seen = BootSeen | RequestSeen;

/** A checkout, and the name that it goes by unless another repository of its user has that name. */
export type Claim = Record<'user' | 'name' | 'device' | 'checkout' | 'parent', string> & {
  remote: string | null;
};

const profileOf = (seen: Seen) => (seen.type === 'boot' ? seen.boot.profile : seen.profile);

export function claimOf(seen: Seen): Claim | undefined {
  if (!seen.repository) return undefined;
  const { user, project: name } = profileOf(seen);
  const { key: checkout, remote = null, device, parent } = seen.repository;
  return { user, name, device, checkout, remote, parent };
}

export const claimKey = ({ user, name, device, checkout, remote }: Claim): string =>
  `${device} ${checkout} ${remote ?? ''} ${user}\n${name}`;

/** The observation under the project that its repository goes by. */
export function inProject<One extends Seen>(seen: One, project: string): One {
  const profile = { ...profileOf(seen), project };
  if (seen.type === 'request') return { ...seen, repository: undefined, profile };
  // What an old history has under a contested name belongs to the repository that kept the name.
  const formerProject = project === seen.boot.profile.project ? seen.formerProject : undefined;
  return { ...seen, repository: undefined, formerProject, boot: { ...seen.boot, profile } };
}

/**
 * The first repository of a name keeps it, and later ones add their parent folder or part of their digest. Two
 * checkouts are one repository if they have one remote. On two machines they are one unless their remotes differ.
 */
export function projectOf(sql: Sql, claim: Claim): string {
  const projectsWhere = (condition: string) =>
    sql
      .all<{ project: string }>(
        `SELECT DISTINCT project FROM repositories WHERE user = :user AND name = :name AND (${condition})`,
        claim,
      )
      .map(({ project }) => project);
  const known =
    projectsWhere('device = :device AND checkout = :checkout')[0] ?? projectsWhere('remote = :remote')[0];
  if (known !== undefined) return known;
  const taken = projectsWhere('device = :device OR remote <> :remote');
  const { name, parent, checkout, remote } = claim;
  const marks = [parent, (remote ?? checkout).slice(0, 6)].filter((mark) => mark !== '');
  const free = [name, ...marks.map((mark) => `${name} (${mark})`)].find(
    (project) => !taken.includes(project),
  );
  return free ?? `${name} (${checkout})`;
}

export function claimProject(sql: Sql, claim: Claim): string {
  const project = projectOf(sql, claim);
  sql.run(
    `INSERT INTO repositories VALUES (:user, :name, :device, :checkout, :remote, :project, :day)
     ON CONFLICT DO UPDATE SET remote = coalesce(:remote, remote), day = :day`,
    { ...claim, project, day: dayOf(Date.now()) },
  );
  return project;
}
