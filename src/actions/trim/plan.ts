// Works out what `trim` can offer: it finds what must stay, tries taking out the rest, and gathers findings.
//
// To try a change is to start the client once with it, which is called a trial. A run of `trim` may only start the client
// so many times, so each step leaves some starts (`spareBoots`) for the steps after it. A lever is one way to turn a
// thing off, and its `entry` is what it writes to the settings.

import { readNeeds } from '../../client/needs/needs.js';
import type { ClientEnvironment } from '../../client/environment.js';
import { leversFor, SWITCHES, type Lever, type LeverContext } from '../../client/levers.js';
import { dependenciesOf, hookTextOf, uncalledPartOf } from '../../client/plugins.js';
import type { Setup } from '../../client/setup.js';
import type { Evidence } from '../../history/queries/trim-evidence.js';
import { CORE } from '../../model/boot.js';
import type { Rejection, ReportedOffer, TrimFinding } from '../../model/trim-report.js';
import type { Trim } from '../../model/trim.js';
import { findCandidates, type CandidateFacts, type Reject, type TrimCandidate } from './candidates.js';
import { unmeasuredCandidates, unmeasuredRows } from './estimates.js';
import { gatherFindings, type FindingFacts } from './findings.js';
import { harmOf } from './harm.js';
import { findProtections, unmatchedKeeps, type WhyProtected } from '../../client/needs/protection.js';
import { rowsOfExtension, savingOf, tokensIn, type TrialRow, type TrialRows } from './rows.js';
import { findSavings, savingOfEach } from './savings.js';
import { outrankedBy, type TargetFile } from './target.js';
import type { Trials } from './trials.js';

/** One change that the user can choose, with the tokens that it saves. */
export interface Offer extends Lever, Pick<ReportedOffer, 'kind' | 'name' | 'plugin' | 'tokens'> {}

export interface Plan {
  /** What was never called and can go. These were measured together. */
  changes: Offer[];
  /** Settings that change how Claude works. Each was measured on top of the changes. */
  switches: Offer[];
  /** What was never called, and is in the user's own sessions but not in a trial's, so that it could not be measured. */
  estimates: Offer[];
  rejected: Rejection[];
  findings: TrimFinding[];
  /** `--keep` names that no boot has. */
  unmatchedKeeps: string[];
  whyProtected: WhyProtected;
}

export interface PlanFacts {
  trials: Trials;
  setup: Setup;
  environment: ClientEnvironment;
  target: TargetFile;
  evidence: Evidence;
  /** The trims that are in force here. */
  trims: Trim[];
  keep: string[];
  minSessions: number;
  /** Whether the user will choose among the offers. One more trial is then needed, to measure that choice. */
  willChoose: boolean;
}

export async function makePlan(facts: PlanFacts): Promise<Plan> {
  const { trials, setup, environment, target, evidence, trims, keep, minSessions } = facts;
  const { boot, inventory } = trials.base;
  const measured = [...trials.base.rows.values()];
  const unmeasured = unmeasuredRows(trials.base, evidence.latestBoots, trims);
  const components = [...measured, ...unmeasured];
  const whyProtected = protectionsAmong(components, facts);
  const client: LeverContext = {
    ...inventory,
    version: boot.client_version,
    isShared: target.scope === 'project',
  };

  const rejected: Rejection[] = [];
  const reject: Reject = (extension, reason, why) => rejected.push({ ...extension, reason, why });
  const candidateFacts: CandidateFacts = {
    evidence,
    minSessions,
    whyProtected,
    client,
    target,
    uncalledPartOf: (name) => {
      const plugin = inventory.plugins.find((one) => one.name === name);
      return plugin && uncalledPartOf(plugin, environment);
    },
    dependentOf: (name) =>
      inventory.plugins.find((one) => dependenciesOf(one, environment).includes(name))?.name,
    reject,
  };
  const hasEvidence = evidence.sessions >= minSessions;
  const candidates = hasEvidence ? findCandidates(measured, candidateFacts) : [];
  const bootsForChoice = facts.willChoose ? 1 : 0;
  const { effective, rows: trimmed } = await findSavings(candidates, {
    trials,
    whyProtected,
    reject,
    spareBoots: Object.keys(SWITCHES).length + bootsForChoice,
  });
  const removed = effective.map(({ extension }) => extension);
  const savings = savingOfEach(removed, trials.base.rows, trimmed);
  const changes = effective.map((candidate, at) => offerOf(candidate, savings[at] ?? 0));
  const switches = await measureSwitches(changes, trimmed, whyProtected, facts);
  const estimates = (hasEvidence ? unmeasuredCandidates(unmeasured, candidateFacts, setup) : []).map(
    (candidate) => offerOf(candidate, tokensIn(rowsOfExtension(unmeasured, candidate.extension))),
  );
  const findings = await gatherFindings({
    trials,
    setup,
    evidence,
    trims,
    hookPlugins: pluginsWithBootHooks(client, environment),
    spareBoots: bootsForChoice,
  });
  return {
    changes: largestFirst(changes),
    switches: largestFirst(switches),
    estimates: largestFirst(estimates),
    rejected,
    findings,
    unmatchedKeeps: unmatchedKeeps(keep, components),
    whyProtected,
  };
}

const largestFirst = (offers: Offer[]) => offers.toSorted((a, b) => b.tokens - a.tokens);

function offerOf({ extension, entry, givesUp }: TrimCandidate, tokens: number): Offer {
  return { ...extension, entry, givesUp, tokens };
}

function protectionsAmong(components: TrialRow[], facts: PlanFacts): WhyProtected {
  const { trials, setup, environment, evidence, keep } = facts;
  return findProtections({
    needs: readNeeds(environment, setup, trials.base.inventory.plugins),
    components,
    called: evidence.called,
    keep,
    trialRows: [...trials.base.rows.values()],
  });
}

async function measureSwitches(
  changes: Offer[],
  trimmed: TrialRows,
  whyProtected: WhyProtected,
  { trials, target }: PlanFacts,
): Promise<Offer[]> {
  const offers: Offer[] = [];
  for (const [name, lever] of Object.entries(SWITCHES)) {
    if (outrankedBy(lever.entry, target)) continue;
    const entries = [...changes, lever].map(({ entry }) => entry);
    const rows = await trials.run(entries, `the switch ${name}`);
    const tokens = savingOf(trimmed, rows);
    // Other text may grow, as long as the boot shrinks in all and nothing protected is lost.
    if (tokens > 0 && !harmOf(trimmed, rows, whyProtected)?.lost) {
      offers.push({ kind: 'switch', name, plugin: CORE, ...lever, tokens });
    }
  }
  return offers;
}

function pluginsWithBootHooks(
  client: LeverContext,
  environment: ClientEnvironment,
): FindingFacts['hookPlugins'] {
  return client.plugins
    .filter((plugin) => /SessionStart|UserPromptSubmit/.test(hookTextOf(plugin, environment)))
    .flatMap(({ name }) =>
      leversFor({ kind: 'plugin', name, plugin: name }, client).map(({ entry }) => ({ name, entry })),
    );
}
