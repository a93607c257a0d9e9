// Puts the boot that `trim` has measured before the judge, with what only the user's real sessions load.

import { dirname } from 'node:path';
import { denyNoteTokensOf } from '../../client/deny-rules.js';
import type { ClientEnvironment } from '../../client/environment.js';
import type { LeverContext } from '../../client/levers.js';
import { readNeeds } from '../../client/needs/needs.js';
import { unmatchedKeeps, type WhyProtected } from '../../client/needs/protection.js';
import type { Setup } from '../../client/setup.js';
import type { Evidence } from '../../history/queries/evidence.js';
import type { History } from '../../history/queries/history.js';
import {
  hasFullListing,
  judgeExtensions,
  protectionsIn,
  turnedOffIn,
  type JudgeFacts,
  type ExtensionVerdict,
} from '../../history/queries/judge.js';
import { folderFinder } from '../../history/queries/project-folders.js';
import { keptNames } from '../../history/trims.js';
import type { Boot } from '../../model/boot.js';
import { likelyBundledIn } from '../../model/diff/bundled.js';
import { extensionKey, extensionsOf, type Extension } from '../../model/extension.js';
import { comesWithClient } from '../../model/own-servers.js';
import type { ReportedOffer } from '../../model/trim-report.js';
import type { Trim } from '../../model/trim.js';
import { unmeasuredRows } from './estimates.js';
import type { TrialRow } from './rows.js';
import { outrankedBy, type TargetFile } from './target.js';
import type { Trials } from './trials.js';

export interface TrialFacts {
  history: History;
  project: string;
  trials: Trials;
  setup: Setup;
  environment: ClientEnvironment;
  target: TargetFile;
  evidence: Evidence;
  /** The trims that are in force here. */
  trims: Trim[];
  /** The names that `--keep` gives in this run. */
  keep: string[];
  minSessions: number;
}

export interface TrialVerdicts {
  /** On what the trial's boot has. */
  measured: ExtensionVerdict[];
  /** On what only real boots have. */
  unmeasured: ExtensionVerdict[];
  whyProtected: WhyProtected;
  client: LeverContext;
  denyNoteTokens: number;
  ownerOf: (extension: Extension) => ReportedOffer['owner'];
  unmatchedKeeps: string[];
}

export function judgeTrial(facts: TrialFacts): TrialVerdicts {
  const { history, project, trials, setup, target, evidence, trims, minSessions } = facts;
  const { boot, inventory } = trials.base;
  const measured = [...trials.base.rows.values()];
  const unmeasured = unmeasuredRows(trials.base, evidence.latestBoots, trims);
  const components = [...measured, ...unmeasured];
  const client = { ...inventory, version: boot.client_version, isShared: target.scope === 'project' };
  const judgeFacts: JudgeFacts = {
    evidence,
    minSessions,
    client,
    whyProtected: protectionsAmong(components, facts),
    isListingFull: hasFullListing(boot),
    denyNoteTokens: denyNoteTokensOf(client.version, setup),
    whyOverridden(entry) {
      const file = outrankedBy(entry, target);
      return file && `${file} sets it, and wins over ${target.scope} settings`;
    },
  };
  // What a trial loads is not turned off, whatever the settings say.
  const isTurnedOff = turnedOffIn(history, project, setup, client);
  const hasEvidence = evidence.sessions >= minSessions;
  const verdicts = hasEvidence ? judgeExtensions(measured, judgeFacts) : [];
  const isNotePaid = verdicts.some(({ isDenied, objection }) => isDenied && !objection);
  const denyNoteTokens = isNotePaid ? 0 : judgeFacts.denyNoteTokens;
  return {
    measured: verdicts,
    unmeasured: hasEvidence
      ? judgeExtensions(unmeasured, { ...judgeFacts, isTurnedOff, denyNoteTokens })
      : [],
    denyNoteTokens: judgeFacts.denyNoteTokens,
    whyProtected: judgeFacts.whyProtected,
    client,
    ownerOf: ownersIn([boot, ...evidence.latestBoots]),
    unmatchedKeeps: unmatchedKeeps(facts.keep, components),
  };
}

function protectionsAmong(components: TrialRow[], facts: TrialFacts): WhyProtected {
  const { history, project, trials, setup, environment, target, evidence } = facts;
  const isUserWide = target.scope === 'user';
  const keep = [...facts.keep, ...keptNames(dirname(history.path), isUserWide ? undefined : project)];
  const here = protectionsIn(history, evidence, {
    needs: readNeeds(environment, setup, trials.base.inventory.plugins),
    components,
    keep,
    trialRows: [...trials.base.rows.values()],
  });
  if (!isUserWide) return here;

  // The user's settings hold in every project, so what any of them needs must stay.
  const elsewhere = otherProjectFolders(facts).map(({ name, cwd }) => ({
    name,
    whyProtected: protectionsIn(history, evidence, {
      needs: readNeeds({ ...environment, cwd }),
      components,
      keep,
    }),
  }));
  return (extension) => {
    const own = here(extension);
    if (own && own.is !== 'doubtful') return own;
    for (const { name, whyProtected } of elsewhere) {
      const other = whyProtected(extension);
      if (other?.is === 'needed') return { is: 'needed', why: `in ${name}, ${other.why}` };
    }
    return own;
  };
}

function otherProjectFolders({ history, project, environment, evidence }: TrialFacts) {
  const folderOf = folderFinder(history, environment);
  const folders: { name: string; cwd: string }[] = [];
  for (const { key: name } of history.usageBy({ user: evidence.filter.user }, 'project')) {
    const cwd = name === project ? undefined : folderOf(name);
    if (cwd) folders.push({ name, cwd });
  }
  return folders;
}

/** Tells what comes with the client from what the user, the project or a plugin has added. */
function ownersIn(boots: Boot[]): TrialVerdicts['ownerOf'] {
  const bundled = boots.flatMap(({ components, client_version }) =>
    likelyBundledIn(components, client_version),
  );
  const bundledKeys = new Set(bundled.flatMap(extensionsOf).map(extensionKey));
  return (extension) => {
    const { kind, name } = extension;
    const isOwnServer = kind === 'mcp_server' && comesWithClient(name);
    return kind === 'tool' || isOwnServer || bundledKeys.has(extensionKey(extension)) ? 'client' : 'user';
  };
}
