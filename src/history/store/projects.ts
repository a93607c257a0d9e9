import { dayOf } from '../../base/day.js';
import type { BootObservation, Repository, RequestObservation } from '../../model/observation.js';
import { storeDigest } from './fingerprint.js';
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
  /** The names of the folders above it, nearest first. */
  folders: string[];
  /** Whether it is a worktree that may belong to any repository of this name. */
  isNameOnly: boolean;
};

const profileOf = (observation: BootOrRequest) =>
  observation.type === 'boot' ? observation.boot.profile : observation.profile;

export function checkoutFor(user: string, name: string, repository: Repository): ProjectCheckout {
  const { key: checkout, remote = null, device, parent, ancestors = [], isNameOnly = false } = repository;
  // A home folder comes with an empty name, since its own would reveal the login.
  const folders = [parent, ...ancestors].map((folder) => folder || 'home');
  return { user, name, device, checkout, remote, folders, isNameOnly };
}

export function checkoutOf(observation: BootOrRequest): ProjectCheckout | undefined {
  const { user, project } = profileOf(observation);
  return observation.repository && checkoutFor(user, project, observation.repository);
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
 * A checkout has one more row for each folder above it, with this as its `name`. Those rows tell which folders two
 * checkouts share, and keep no path.
 */
const folderMark = (name: string, folder: string) => `/${storeDigest(`${folder}/${name}`)}`;

/** Two checkouts are one repository if they have one remote. On two machines they are one unless their remotes differ. */
const IS_ANOTHER_REPOSITORY = 'device = :device OR remote <> :remote';

/** The first repository of a name keeps it. A later one adds the nearest folder above it that the others are not in. */
export function projectNameFor(sql: Sql, { folders, isNameOnly, ...wanted }: ProjectCheckout): string {
  const { name, checkout, remote } = wanted;
  const projectsWhere = (condition: string, rowName = name) =>
    sql
      .all<{ project: string }>(
        `SELECT DISTINCT project FROM repositories WHERE user = :user AND name = :name AND (${condition})`,
        { ...wanted, name: rowName },
      )
      .map(({ project }) => project);
  const known =
    projectsWhere('device = :device AND checkout = :checkout')[0] ?? projectsWhere('remote = :remote')[0];
  if (known !== undefined) return known;
  const taken = projectsWhere(IS_ANOTHER_REPOSITORY);
  if (isNameOnly) return taken.length > 1 ? `${name} (worktrees)` : (taken[0] ?? name);
  if (!taken.includes(name)) return name;

  const ownFolders = folders.filter(
    (folder) => projectsWhere(IS_ANOTHER_REPOSITORY, folderMark(name, folder)).length === 0,
  );
  const paths = folders.map((_, index) => folders.slice(0, index + 1).join(' in '));
  const labels = [...ownFolders, ...paths, (remote ?? checkout).slice(0, 6)].map(
    (suffix) => `${name} (${suffix})`,
  );
  return labels.find((label) => !taken.includes(label)) ?? `${name} (${checkout})`;
}

/** Gives a checkout's project name, and stores it so that no other repository takes it. */
export function reserveProjectName(sql: Sql, checkout: ProjectCheckout): string {
  const project = projectNameFor(sql, checkout);
  const { folders, isNameOnly, ...row } = checkout;
  // Such a worktree leaves the name free for its main checkout.
  if (isNameOnly) return project;
  for (const name of [row.name, ...folders.map((folder) => folderMark(row.name, folder))]) {
    sql.run(
      `INSERT INTO repositories VALUES (:user, :name, :device, :checkout, :remote, :project, :day)
       ON CONFLICT DO UPDATE SET remote = coalesce(:remote, remote), day = :day`,
      { ...row, name, project, day: dayOf(Date.now()) },
    );
  }
  return project;
}
