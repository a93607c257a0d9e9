import { dayOf } from '../../base/day.js';
import type { BootObservation, RequestObservation } from '../../model/observation.js';
import type { Sql } from './sql.js';

type Seen = BootObservation | RequestObservation;

/** A checkout, and the name that it goes by unless another repository of its user has that name. */
export type ProjectClaim = Record<'user' | 'name' | 'device' | 'checkout' | 'parent', string> & {
  remote: string | null;
};

const profileOf = (observation: Seen) =>
  observation.type === 'boot' ? observation.boot.profile : observation.profile;

export function claimOf(observation: Seen): ProjectClaim | undefined {
  if (!observation.repository) return undefined;
  const { user, project: name } = profileOf(observation);
  const { key: checkout, remote = null, device, parent } = observation.repository;
  return { user, name, device, checkout, remote, parent };
}

export const claimKey = ({ user, name, device, checkout, remote }: ProjectClaim): string =>
  `${device} ${checkout} ${remote ?? ''} ${user}\n${name}`;

/** The observation under the project that its repository goes by. */
export function inProject<One extends Seen>(observation: One, project: string): One {
  const profile = { ...profileOf(observation), project };
  if (observation.type === 'request') return { ...observation, repository: undefined, profile };
  // What an old history has under a contested name belongs to the repository that kept the name.
  const formerProject = project === observation.boot.profile.project ? observation.formerProject : undefined;
  return { ...observation, repository: undefined, formerProject, boot: { ...observation.boot, profile } };
}

/**
 * The first repository of a name keeps it, and later ones add their parent folder or part of their digest. Two
 * checkouts are one repository if they have one remote. On two machines they are one unless their remotes differ.
 */
export function projectOf(sql: Sql, claim: ProjectClaim): string {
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

export function claimProject(sql: Sql, claim: ProjectClaim): string {
  const project = projectOf(sql, claim);
  sql.run(
    `INSERT INTO repositories VALUES (:user, :name, :device, :checkout, :remote, :project, :day)
     ON CONFLICT DO UPDATE SET remote = coalesce(:remote, remote), day = :day`,
    { ...claim, project, day: dayOf(Date.now()) },
  );
  return project;
}
