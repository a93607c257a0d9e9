import { dayOf } from '../../base/day.js';
import type { BootObservation, RequestObservation } from '../../model/observation.js';
import type { Sql } from './sql.js';

// A project is named after its repository's folder, and one user can have two repositories called `api`. This file
// gives each a project name of its own, such as `api` and `api (billing)`, and keeps it in the table `repositories`.

type BootOrRequest = BootObservation | RequestObservation;

/** One copy of a repository on one machine. `device`, `checkout` and `remote` are digests. */
export type ProjectCheckout = {
  user: string;
  /** The project's name, unless another repository of this user has it already. */
  name: string;
  device: string;
  checkout: string;
  remote: string | null;
  /** The name of the folder above it. */
  parent: string;
};

const profileOf = (observation: BootOrRequest) =>
  observation.type === 'boot' ? observation.boot.profile : observation.profile;

export function checkoutOf(observation: BootOrRequest): ProjectCheckout | undefined {
  if (!observation.repository) return undefined;
  const { user, project: name } = profileOf(observation);
  const { key: checkout, remote = null, device, parent } = observation.repository;
  return { user, name, device, checkout, remote, parent };
}

export const checkoutKey = ({ user, name, device, checkout, remote }: ProjectCheckout): string =>
  `${device} ${checkout} ${remote ?? ''} ${user}\n${name}`;

/** The observation with its project name settled. It loses its `repository`, so that it is not named again. */
export function inProject<Observed extends BootOrRequest>(observation: Observed, project: string): Observed {
  const profile = { ...profileOf(observation), project };
  if (observation.type === 'request') return { ...observation, repository: undefined, profile };
  // When two repositories share a name, the history from schema 1 goes only to the one that kept the plain name.
  const formerProject = project === observation.boot.profile.project ? observation.formerProject : undefined;
  return { ...observation, repository: undefined, formerProject, boot: { ...observation.boot, profile } };
}

/**
 * The first repository of a name keeps it, and later ones add their parent folder or part of their digest. Two
 * checkouts are one repository if they have one remote. On two machines they are one unless their remotes differ.
 */
export function projectNameFor(sql: Sql, wanted: ProjectCheckout): string {
  const projectsWhere = (condition: string) =>
    sql
      .all<{ project: string }>(
        `SELECT DISTINCT project FROM repositories WHERE user = :user AND name = :name AND (${condition})`,
        wanted,
      )
      .map(({ project }) => project);
  const known =
    projectsWhere('device = :device AND checkout = :checkout')[0] ?? projectsWhere('remote = :remote')[0];
  if (known !== undefined) return known;
  const taken = projectsWhere('device = :device OR remote <> :remote');
  const { name, parent, checkout, remote } = wanted;
  const suffixes = [parent, (remote ?? checkout).slice(0, 6)].filter((suffix) => suffix !== '');
  const free = [name, ...suffixes.map((suffix) => `${name} (${suffix})`)].find(
    (project) => !taken.includes(project),
  );
  return free ?? `${name} (${checkout})`;
}

/** Gives a checkout's project name, and stores it so that no other repository takes it. */
export function reserveProjectName(sql: Sql, checkout: ProjectCheckout): string {
  const project = projectNameFor(sql, checkout);
  sql.run(
    `INSERT INTO repositories VALUES (:user, :name, :device, :checkout, :remote, :project, :day)
     ON CONFLICT DO UPDATE SET remote = coalesce(:remote, remote), day = :day`,
    { ...checkout, project, day: dayOf(Date.now()) },
  );
  return project;
}
