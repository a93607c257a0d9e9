// Works out what `trim` can offer: it asks the judge what may go, tries taking that out, and gathers findings.
//
// To try a change is to start the client once with it, which is called a trial. A run of `trim` may only start the client
// so many times, so each step leaves some starts (`spareBoots`) for the steps after it. A lever is one way to turn a
// thing off, and its `entry` is what it writes to the settings.

import { isDenyRule } from '../../client/deny-rules.js';
import type { ClientEnvironment } from '../../client/environment.js';
import { leversFor, SWITCHES, type Lever, type LeverContext } from '../../client/levers.js';
import type { WhyProtected } from '../../client/needs/protection.js';
import { hookTextOf } from '../../client/plugins.js';
import type { ExtensionVerdict } from '../../history/queries/judge.js';
import { isOfferedOnRequest } from '../../model/advice.js';
import { CORE } from '../../model/boot.js';
import { extensionKey, type Extension } from '../../model/extension.js';
import type { Rejection, ReportedOffer, TrimFinding } from '../../model/trim-report.js';
import { candidatesOf, isDoubtful, offerable, type CandidateFacts } from './candidates.js';
import { gatherFindings, type FindingFacts } from './findings.js';
import { harmOf, withoutDoubts } from './harm.js';
import { savingOf, type TrialRows } from './rows.js';
import { findSavings, type SavingsInput } from './savings.js';
import { outrankedBy } from './target.js';
import { judgeTrial, type TrialFacts } from './verdicts.js';

/** One change that the user can choose, with the tokens that it saves net. */
export interface Offer
  extends Lever, Pick<ReportedOffer, 'kind' | 'name' | 'plugin' | 'tokens' | 'owner' | 'doubt'> {}

export interface Plan {
  /** What was never called and can go. These were measured together. */
  changes: Offer[];
  /** What was never called, and may be needed all the same. These were measured apart from the changes. */
  doubtful: Offer[];
  /** Settings that change how Claude works. Each was measured on top of the changes. */
  switches: Offer[];
  /** What was never called, and is in the user's own sessions but not in a trial's, so that it could not be measured. */
  estimates: Offer[];
  rejected: Rejection[];
  findings: TrimFinding[];
  /** `--keep` names that no boot has. */
  unmatchedKeeps: string[];
  whyProtected: WhyProtected;
  /** What the first deny rule adds to an interactive boot, besides its own line. */
  denyNoteTokens: number;
}

export interface PlanFacts extends TrialFacts {
  /** Whether the user has asked for this even if the default leaves it out. */
  isRequested: (extension: Extension) => boolean;
  /** Whether the user will choose among the offers. One more trial is then needed, to measure that choice. */
  willChoose: boolean;
}

type MeasuringTerms = Pick<SavingsInput, 'whyProtected' | 'denyNoteTokens' | 'spareBoots'>;

/** One trial of the doubtful things, and one of those among them that work. */
const BOOTS_FOR_DOUBTFUL = 2;

export async function makePlan(facts: PlanFacts): Promise<Plan> {
  const { trials, setup, environment, evidence, trims, isRequested } = facts;
  const { measured, unmeasured, whyProtected, client, denyNoteTokens, ownerOf, unmatchedKeeps } =
    judgeTrial(facts);
  const rejected: Rejection[] = [];
  const candidateFacts: CandidateFacts = {
    isRequested,
    reject: (extension, reason, why) => rejected.push({ ...extension, reason, why }),
    clientVersion: client.version,
  };
  const toEstimate = unmeasured.filter(({ objection }) => !objection || isOfferedOnRequest(objection));
  const toMeasure = offerable(measured, candidateFacts);

  const verdictsByKey = new Map(
    [...measured, ...unmeasured].map((one) => [extensionKey(one.extension), one]),
  );

  function offerOf(extension: Extension, { entry, givesUp }: Lever, tokens: number): Offer {
    const objection = verdictsByKey.get(extensionKey(extension))?.objection;
    const doubt = objection?.reason === 'doubtful' ? objection.why : null;
    return { ...extension, entry, givesUp, tokens, owner: ownerOf(extension), doubt };
  }

  async function measure(verdicts: ExtensionVerdict[], terms: MeasuringTerms) {
    const candidates = verdicts.flatMap((verdict) => candidatesOf(verdict, candidateFacts));
    const found = await findSavings(candidates, { ...candidateFacts, ...terms, trials });
    return { offers: found.measured.map((one) => offerOf(one.extension, one, one.tokens)), rows: found.rows };
  }

  const bootsForChoice = facts.willChoose ? 1 : 0;
  const spareBoots = Object.keys(SWITCHES).length + bootsForChoice;
  const doubts = toMeasure.filter(isDoubtful);
  const sure = toMeasure.filter((verdict) => !isDoubtful(verdict));
  const changes = await measure(sure, {
    whyProtected,
    denyNoteTokens,
    spareBoots: spareBoots + (doubts.length > 0 ? BOOTS_FOR_DOUBTFUL : 0),
  });
  const doubtful = await measure(doubts, {
    whyProtected: withoutDoubts(whyProtected),
    denyNoteTokens: changes.offers.some(({ entry }) => isDenyRule(entry)) ? 0 : denyNoteTokens,
    spareBoots,
  });
  const switches = await measureSwitches(changes.offers, changes.rows, whyProtected, facts);
  const estimates = offerable(toEstimate, candidateFacts).flatMap(({ extension, levers, tokens }) =>
    tokens > 0 ? levers.slice(0, 1).map((lever) => offerOf(extension, lever, tokens)) : [],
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
    changes: largestFirst(changes.offers),
    doubtful: largestFirst(doubtful.offers),
    switches: largestFirst(switches),
    estimates: largestFirst(estimates),
    rejected,
    findings,
    unmatchedKeeps,
    whyProtected,
    denyNoteTokens,
  };
}

const largestFirst = (offers: Offer[]) => offers.toSorted((a, b) => b.tokens - a.tokens);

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
      offers.push({ kind: 'switch', name, plugin: CORE, ...lever, tokens, owner: 'client', doubt: null });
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
