// Puts a project's latest real boots before the judge, for the commands that start no client. It reads the project's
// files if its folder is on this machine, and else only the user's own.

import { dirname } from 'node:path';
import { once } from '../../base/once.js';
import { compareText } from '../../base/text.js';
import { denyNoteTokensOf } from '../../client/deny-rules.js';
import { currentEnvironment, type ClientEnvironment } from '../../client/environment.js';
import { homeOf } from '../../client/folders.js';
import type { LeverContext } from '../../client/levers.js';
import { readNeeds } from '../../client/needs/needs.js';
import { installedPlugins } from '../../client/plugins.js';
import { configuredServers } from '../../client/servers.js';
import { readSetup } from '../../client/setup.js';
import { hasCommandFor } from '../../client/turn-off.js';
import { MIN_SESSIONS } from '../../model/advice.js';
import type { Boot } from '../../model/boot.js';
import { extensionKey, rowId } from '../../model/extension.js';
import { profileKey } from '../../model/profile.js';
import { keptNames } from '../trims.js';
import { gatherEvidence, isOfMainAgent, sessionsOf, type Evidence } from './evidence.js';
import type { Filter } from './filter.js';
import type { History } from './history.js';
import {
  hasFullListing,
  judgeExtensions,
  protectionsIn,
  turnedOffIn,
  type SizedComponent,
  type ExtensionVerdict,
} from './judge.js';
import { folderFinder } from './project-folders.js';
import type { ExtensionSet } from './usage.js';

/** One project, as its main agent boots now. */
export interface CurrentProject {
  name: string;
  extensionSets: ExtensionSet[];
  /** The number of sessions in which the main agent booted. */
  sessions: number;
  /** The main agent's latest boots, oldest first. */
  boots: Boot[];
  /** What those boots have, each at its latest size. */
  components: SizedComponent[];
  /** Reads the files and judges, the first time that it is called. */
  judged: () => ProjectVerdicts;
}

export interface ProjectVerdicts {
  /** By the extension's key. */
  verdicts: Map<string, ExtensionVerdict>;
  evidence: Evidence;
  client: LeverContext;
}

export interface JudgingOptions {
  minSessions?: number;
  environment?: ClientEnvironment;
}

const listsSkills = ({ components }: Boot) => components.some(({ category }) => category === 'skill');

/** The latest boot of each profile, whatever its model. If a compaction dropped its skills, the one before it too. */
export function currentBoots(extensionSets: ExtensionSet[]): Set<Boot> {
  const latest = new Map<string, Boot[]>();
  for (const { boot } of extensionSets) {
    const key = profileKey({ ...boot.profile, model: '' });
    const earlier = boot.after_compaction && !listsSkills(boot) ? (latest.get(key) ?? []) : [];
    latest.set(key, [...earlier.filter(listsSkills), boot]);
  }
  return new Set([...latest.values()].flat());
}

function latestSizes(boots: Boot[]): SizedComponent[] {
  const components = boots.flatMap((boot) => boot.components);
  const latest = new Map(components.map((component) => [rowId(component), component]));
  return [...latest.values()].map((component) => ({ ...component, tokens: component.estimated_tokens }));
}

function readFilesOf(environment: ClientEnvironment) {
  const setup = readSetup([], environment);
  const plugins = installedPlugins(environment, setup);
  const servers = configuredServers(environment, setup, plugins);
  return { setup, plugins, servers, needs: readNeeds(environment, setup, plugins) };
}

/** The projects that these extension sets are of. Where the filter names none, a call in any project counts. */
export function currentProjects(
  history: History,
  filter: Filter,
  extensionSets: ExtensionSet[],
  { minSessions = MIN_SESSIONS, environment = currentEnvironment() }: JudgingOptions,
): CurrentProject[] {
  const folderOf = folderFinder(history, environment);
  const userFiles = once(() => readFilesOf({ ...environment, cwd: homeOf(environment.env) }));

  function judgeProject(project: Omit<CurrentProject, 'judged'>): ProjectVerdicts {
    const { name, boots, components } = project;
    // With too few sessions nothing is advised, whatever the project's files say.
    const cwd = project.sessions >= minSessions ? folderOf(name) : undefined;
    const { setup, plugins, servers, needs } = cwd ? readFilesOf({ ...environment, cwd }) : userFiles();
    const client = { plugins, servers, version: boots.at(-1)?.client_version ?? '', isShared: false };
    const evidence = gatherEvidence(
      history,
      { ...filter, project: name },
      { isUserWide: filter.project === undefined, extensionSets: project.extensionSets },
    );
    const keep = keptNames(dirname(history.path), name);
    const listing = boots.findLast(listsSkills);
    const verdicts = judgeExtensions(components, {
      evidence,
      minSessions,
      client,
      whyProtected: protectionsIn(history, evidence, { needs, components, keep }),
      isListingFull: listing !== undefined && hasFullListing(listing),
      denyNoteTokens: denyNoteTokensOf(client.version, setup),
      isTurnedOff: turnedOffIn(history, name, setup, client),
      hasCommand: (extension) => boots.some(({ profile }) => hasCommandFor(extension, profile)),
    });
    return { verdicts: new Map(verdicts.map((one) => [extensionKey(one.extension), one])), evidence, client };
  }

  return [...new Set(extensionSets.map(({ boot }) => boot.profile.project))].map((name) => {
    const ofProject = extensionSets.filter(({ boot }) => boot.profile.project === name);
    const main = ofProject.filter(isOfMainAgent);
    const boots = [...currentBoots(main)].sort((a, b) => compareText(a.time, b.time));
    const project = {
      name,
      extensionSets: ofProject,
      sessions: sessionsOf(main),
      boots,
      components: latestSizes(boots),
    };
    return { ...project, judged: once(() => judgeProject(project)) };
  });
}
