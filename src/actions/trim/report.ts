// Puts a plan and the user's choice into the public form of a report. outputs/report/trim.ts renders that.

import { plural } from '../../base/numbers.js';
import { withEntries } from '../../client/entries.js';
import type { Evidence } from '../../history/queries/trim-evidence.js';
import { sizeOf } from '../../model/boot.js';
import type { ReportedOffer, TrimReport } from '../../model/trim-report.js';
import { unconnectedNote } from '../../outputs/report/boot-facts.js';
import type { MeasuredChoice } from './choice.js';
import type { Offer, Plan } from './plan.js';
import type { TargetFile } from './target.js';
import type { Trials } from './trials.js';

export interface TrimReportInput {
  trials: Trials;
  plan: Plan;
  evidence: Evidence;
  target: TargetFile;
  /** Sentences that say whom a change to the target reaches. */
  reach: string[];
  project: string;
  since: string | undefined;
  minSessions: number;
}

export function trimReportOf(input: TrimReportInput, choice: MeasuredChoice, applied: boolean): TrimReport {
  const { trials, plan, evidence, target } = input;
  const { boot } = trials.base;
  const monthlyUsdOf = (tokens: number) =>
    evidence.monthlyUsdPerToken === null ? null : evidence.monthlyUsdPerToken * tokens;
  const reported = (offer: Offer): ReportedOffer => ({
    kind: offer.kind,
    name: offer.name,
    plugin: offer.plugin,
    tokens: offer.tokens,
    monthly_usd: monthlyUsdOf(offer.tokens),
    gives_up: offer.givesUp,
    settings: withEntries({}, [offer.entry]),
  });
  return {
    schema: 1,
    project: input.project,
    client_version: boot.client_version,
    model: boot.profile.model,
    since: input.since ?? null,
    sessions: evidence.sessions,
    min_sessions: input.minSessions,
    days: evidence.days,
    boots: trials.bootsUsed(),
    before_tokens: sizeOf(boot),
    after_tokens: sizeOf(boot) - choice.savedTokens,
    monthly_usd: monthlyUsdOf(choice.savedTokens),
    changes: choice.offers.filter((offer) => !plan.estimates.includes(offer)).map(reported),
    switches: plan.switches.filter((offer) => !choice.offers.includes(offer)).map(reported),
    estimates: plan.estimates.map(reported),
    rejected: plan.rejected,
    findings: plan.findings,
    scope: target.scope,
    file: target.path,
    settings: choice.settings,
    notes: notesOn(input),
    applied,
  };
}

/** The note on too little evidence must be the first, since the screen shows that one above its headline. */
function notesOn({ trials, plan, evidence, target, reach, project, minSessions }: TrimReportInput): string[] {
  const { boot } = trials.base;
  const notes: string[] = [];
  if (evidence.sessions < minSessions) {
    notes.push(
      `Too little evidence: the history has ${plural(evidence.sessions, 'session')} of ${project}, and --min-sessions ` +
        `is ${minSessions}, so nothing is proposed as unused. "bootgauge scan" reads your past sessions.`,
    );
  }
  const lastModel = evidence.latestBoots[0]?.profile.model ?? boot.profile.model;
  if (lastModel !== boot.profile.model) {
    notes.push(`Your last session used ${lastModel}; add --model ${lastModel} to measure its boot.`);
  }
  const unconnected = unconnectedNote(boot);
  if (unconnected) notes.push(unconnected);
  for (const name of plan.unmatchedKeeps)
    notes.push(`--keep ${name} matches nothing in this project's boots.`);
  if (target.scope !== 'local') notes.push(...reach);
  return notes;
}
