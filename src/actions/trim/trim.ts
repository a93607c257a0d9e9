// `trim` from start to end. It boots the client as it is, plans what could go, measures the user's choice, and
// writes that to a settings file if asked to.

import { loadCounter } from '../../analysis/tokens/counter.js';
import { currentEnvironment } from '../../client/environment.js';
import { readSetup } from '../../client/setup.js';
import type { Config } from '../../config/schema.js';
import type { History } from '../../history/queries/history.js';
import { gatherEvidence } from '../../history/queries/trim-evidence.js';
import type { TrimReport } from '../../model/trim-report.js';
import type { Scope } from '../../model/trim.js';
import { announce, type MeasureListeners } from '../launch/measure.js';
import { applyChoice, type ApplyListeners, type ApplyResult } from './apply.js';
import { measureChoice, offersChosenBy } from './choice.js';
import { makePlan, type Offer, type Plan } from './plan.js';
import { trimReportOf, type TrimReportInput } from './report.js';
import { prepareEdit } from './settings-file.js';
import { reachOf, targetOf } from './target.js';
import { startTrials } from './trials.js';
import { trimsInForce } from './undo.js';

export interface TrimRequest {
  clientArgs: string[];
  /** Which settings file the changes are for. */
  scope: Scope;
  /** Names that are never to be proposed. */
  keep: string[];
  /** The names of switches and estimates to choose besides the plan's changes. */
  alsoChoose: string[];
  /** The number of sessions without a call that make something unused. */
  minSessions: number;
  project?: string;
  user?: string;
  since?: string;
  shouldApply: boolean;
  /** Whether the user picks the changes and confirms them before they are applied. */
  shouldAsk: boolean;
}

export interface TrimListeners extends MeasureListeners, ApplyListeners {
  /** The report as it stands before the user picks, and before anything is written. */
  onProposal: (report: TrimReport) => void;
  /** Gives the offers that the user wants. `ticked` are those to start from. */
  pick: (plan: Plan, ticked: Offer[]) => Promise<Offer[]>;
}

export async function runTrim(
  request: TrimRequest,
  config: Config,
  history: History,
  listeners: TrimListeners,
): Promise<{ report: TrimReport; result: ApplyResult }> {
  const { scope, keep, alsoChoose, minSessions, user, since, shouldApply, shouldAsk } = request;
  const { dataDir } = config;
  const environment = currentEnvironment();
  const setup = readSetup(request.clientArgs, environment);
  announce(setup, config, listeners, ' up to 15 times');
  const trials = await startTrials(setup, config, await loadCounter(), listeners);
  const { boot, checkout } = trials.base;
  const project = request.project ?? (checkout && history.projectNameFor(checkout)) ?? boot.profile.project;
  const target = targetOf(scope, environment, setup, boot.client_version);
  // This throws for a file that cannot be edited, so that the user does not wait for the other boots in vain.
  if (shouldApply) prepareEdit(target.path, []);

  const evidence = history.atOnce(() => gatherEvidence(history, { project, user, since }, scope === 'user'));
  const willPick = shouldApply && shouldAsk;
  const plan = await makePlan({
    trials,
    setup,
    environment,
    target,
    evidence,
    trims: trimsInForce(dataDir, environment),
    keep,
    minSessions,
    willChoose: willPick || alsoChoose.length > 0,
  });
  const users = history.usageBy({ project, user, since }, 'user').map(({ key }) => key);
  const reach = reachOf(target, environment, users);
  const reportInput: TrimReportInput = { trials, plan, evidence, target, reach, project, since, minSessions };

  let choice = await measureChoice(offersChosenBy(alsoChoose, plan, listeners.onNotice), plan, trials);
  listeners.onProposal(trimReportOf(reportInput, choice, false));
  if (willPick) choice = await measureChoice(await listeners.pick(plan, choice.offers), plan, trials);

  const result = shouldApply
    ? await applyChoice({ choice, trials, target, project, reach, dataDir, shouldAsk }, listeners)
    : 'unchanged';
  return { report: trimReportOf(reportInput, choice, result === 'applied'), result };
}
