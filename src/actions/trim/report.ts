// Puts a plan and the user's choice into the public form of a report. outputs/report/trim.ts renders that.

import { plural } from '../../base/numbers.js';
import { withEntries } from '../../client/entries.js';
import type { Evidence } from '../../history/queries/evidence.js';
import { sizeOf } from '../../model/boot.js';
import { UNKNOWN } from '../../model/profile.js';
import type { ReportedOffer, TrimReport } from '../../model/trim-report.js';
import { unconnectedNote } from '../../outputs/report/boot-facts.js';
import type { MeasuredChoice } from './choice.js';
import type { Offer, Plan } from './plan.js';
import type { TargetFile } from './target.js';
import type { Trials } from './trials.js';

/** What is known before the client is started. */
export interface TrimBasis {
  evidence: Evidence;
  target: TargetFile;
  project: string;
  minSessions: number;
}

export interface TrimReportInput extends TrimBasis {
  trials: Trials;
  plan: Plan;
  /** Sentences that say whom a change to the target reaches. */
  reach: string[];
}

/** The report of a trim that has measured nothing. The size is that of the latest real boot. */
export function unmeasuredReportOf({ evidence, target, project, minSessions }: TrimBasis): TrimReport {
  const [boot] = evidence.latestBoots;
  const tokens = boot ? sizeOf(boot) : 0;
  const missing = Math.max(0, minSessions - evidence.sessions);
  return {
    schema: 1,
    project,
    client_version: boot?.client_version ?? UNKNOWN,
    model: boot?.profile.model ?? UNKNOWN,
    since: evidence.filter.since ?? null,
    sessions: evidence.sessions,
    min_sessions: minSessions,
    sessions_needed: missing,
    days: evidence.days,
    boots: 0,
    before_tokens: tokens,
    after_tokens: tokens,
    added_tokens: 0,
    monthly_usd: null,
    changes: [],
    doubtful: [],
    switches: [],
    estimates: [],
    rejected: [],
    findings: [],
    scope: target.scope,
    file: target.path,
    settings: {},
    // This must be the first note, since the screen shows that one above its headline.
    notes: missing > 0 ? [tooLittleEvidence(evidence.sessions, missing, project)] : [],
    applied: false,
  };
}

function tooLittleEvidence(sessions: number, missing: number, project: string): string {
  const remedy =
    sessions === 0
      ? '"bootgauge scan" reads your past sessions.'
      : `--min-sessions ${sessions} judges by these.`;
  return (
    `Too little evidence: the history has ${plural(sessions, 'session')} of ${project}. ` +
    `It takes ${plural(missing, 'more session')} to tell what is unused. ${remedy}`
  );
}

export function trimReportOf(input: TrimReportInput, choice: MeasuredChoice, applied: boolean): TrimReport {
  const { trials, plan, evidence } = input;
  const { boot, inventory } = trials.base;
  const reported = (offer: Offer): ReportedOffer => ({
    kind: offer.kind,
    name: offer.name,
    plugin: offer.plugin,
    owner: offer.owner,
    tokens: offer.tokens,
    monthly_usd: evidence.monthlyUsdOf(offer.tokens),
    gives_up: offer.givesUp,
    command: offer.kind === 'skill' && inventory.commands?.includes(offer.name) ? `/${offer.name}` : null,
    doubt: offer.doubt,
    settings: withEntries({}, [offer.entry]),
  });
  const notChosen = (offers: Offer[]) => offers.filter((offer) => !choice.offers.includes(offer));
  const unmeasured = unmeasuredReportOf(input);
  return {
    ...unmeasured,
    client_version: boot.client_version,
    model: boot.profile.model,
    boots: trials.bootsUsed(),
    before_tokens: sizeOf(boot),
    after_tokens: sizeOf(boot) - choice.savedTokens,
    added_tokens: choice.addedTokens,
    monthly_usd: evidence.monthlyUsdOf(choice.savedTokens),
    changes: choice.offers.filter((offer) => !plan.estimates.includes(offer)).map(reported),
    doubtful: notChosen(plan.doubtful).map(reported),
    switches: notChosen(plan.switches).map(reported),
    estimates: plan.estimates.map(reported),
    rejected: plan.rejected,
    findings: plan.findings,
    settings: choice.settings,
    notes: [...unmeasured.notes, ...notesOn(input)],
    applied,
  };
}

function notesOn({ trials, plan, evidence, target, reach }: TrimReportInput): string[] {
  const { boot } = trials.base;
  const notes: string[] = [];
  const lastModel = evidence.latestBoots[0]?.profile.model ?? boot.profile.model;
  if (lastModel !== boot.profile.model) {
    notes.push(`Your last session used ${lastModel}; add --model ${lastModel} to measure its boot.`);
  }
  const unconnected = unconnectedNote(boot);
  if (unconnected) notes.push(unconnected);
  for (const name of plan.unmatchedKeeps) {
    notes.push(`--keep ${name} matches nothing that loads here now. If a trim turned it off, use --restore.`);
  }
  if (target.scope !== 'local') notes.push(...reach);
  return notes;
}
