// `trim` from start to end. It boots the client as it is, plans what could go, measures the user's choice, and
// writes that to a settings file if asked to.

import { loadCounter } from '../../analysis/tokens/counter.js';
import { currentEnvironment, type ClientEnvironment } from '../../client/environment.js';
import { readSetup, type Setup } from '../../client/setup.js';
import type { Config } from '../../config/schema.js';
import type { History } from '../../history/queries/history.js';
import { gatherEvidence } from '../../history/queries/evidence.js';
import { projectsHere } from '../../history/queries/project-folders.js';
import { rememberKept } from '../../history/trims.js';
import { UNKNOWN } from '../../model/profile.js';
import type { TrimReport } from '../../model/trim-report.js';
import type { Scope } from '../../model/trim.js';
import { announce, type MeasureListeners } from '../launch/measure.js';
import { applyChoice, type ApplyListeners, type ApplyResult } from './apply.js';
import { measureChoice, offersChosenBy } from './choice.js';
import { makePlan, type Offer, type Plan } from './plan.js';
import { trimReportOf, unmeasuredReportOf, type TrimBasis, type TrimReportInput } from './report.js';
import { prepareEdit } from './settings-file.js';
import { reachOf, targetOf } from './target.js';
import { startTrials } from './trials.js';
import { trimsInForce } from './undo.js';
import { unscannedCalls } from './unscanned.js';

export interface TrimRequest {
  clientArgs: string[];
  /** Which settings file the changes are for. */
  scope: Scope;
  /** Names that are never to be proposed, now or later. */
  keep: string[];
  /** Whether to offer what is small or doubtful too. */
  offersAll: boolean;
  /** The names of what to choose besides the plan's changes, such as switches and doubtful things. */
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
  const { scope, keep, offersAll, alsoChoose, minSessions, user, since, shouldApply, shouldAsk } = request;
  const { dataDir } = config;
  const environment = currentEnvironment();
  const setup = readSetup(request.clientArgs, environment);
  const basis = basisBeforeBoot(request, history, environment, setup);
  // This throws for a file that cannot be edited, so that the user does not wait for the boots in vain.
  if (shouldApply) prepareEdit(basis.target.path, []);
  // With too few sessions only switches and findings could come of a boot, and the default shows neither.
  if (basis.evidence.sessions < minSessions && !offersAll && alsoChoose.length === 0) {
    remember(request, basis.project, dataDir, listeners);
    const report = unmeasuredReportOf(basis);
    listeners.onProposal(report);
    if (shouldApply) listeners.onNotice('nothing was changed');
    return { report, result: 'unchanged' };
  }

  announce(setup, config, listeners, ' up to 15 times');
  const trials = await startTrials(setup, config, await loadCounter(), listeners);
  const { boot, checkout } = trials.base;
  const project = request.project ?? (checkout && history.projectNameFor(checkout)) ?? boot.profile.project;
  const target = targetOf(scope, environment, setup, boot.client_version);

  const isUserWide = scope === 'user';
  const evidence = history.atOnce(() =>
    gatherEvidence(history, { project, user, since }, { isUserWide, trialBoot: boot }),
  );
  for (const key of await unscannedCalls(history, config, { environment, since, isUserWide })) {
    evidence.called.add(key);
  }
  const willPick = shouldApply && shouldAsk;
  const plan = await makePlan({
    history,
    project,
    trials,
    setup,
    environment,
    target,
    evidence,
    trims: trimsInForce(dataDir, environment),
    keep,
    minSessions,
    isRequested: ({ name }) => offersAll || alsoChoose.includes(name),
    willChoose: willPick || alsoChoose.length > 0,
  });
  const matchedKeeps = keep.filter((name) => !plan.unmatchedKeeps.includes(name));
  remember({ scope, keep: matchedKeeps }, project, dataDir, listeners);
  const users = history.usageBy({ project, user, since }, 'user').map(({ key }) => key);
  const reach = reachOf(target, environment, users);
  const reportInput: TrimReportInput = { trials, plan, evidence, target, reach, project, minSessions };

  let choice = await measureChoice(offersChosenBy(alsoChoose, plan, listeners.onNotice), plan, trials);
  listeners.onProposal(trimReportOf(reportInput, choice, false));
  if (willPick) choice = await measureChoice(await listeners.pick(plan, choice.offers), plan, trials);

  const result = shouldApply
    ? await applyChoice({ choice, trials, target, project, reach, dataDir, shouldAsk }, listeners)
    : 'unchanged';
  return { report: trimReportOf(reportInput, choice, result === 'applied'), result };
}

/** Only a boot tells for sure which project this folder is. Of those that it may be, this takes the most used. */
function basisBeforeBoot(
  request: TrimRequest,
  history: History,
  environment: ClientEnvironment,
  setup: Setup,
): TrimBasis {
  const { scope, user, since, minSessions } = request;
  const sessionsOf = (project: string) => history.usageTotal({ project, user, since }).sessions;
  const [mostUsed = UNKNOWN] = projectsHere(history, environment).sort(
    (a, b) => sessionsOf(b) - sessionsOf(a),
  );
  const project = request.project ?? mostUsed;
  const evidence = history.atOnce(() => gatherEvidence(history, { project, user, since }));
  const target = targetOf(scope, environment, setup, evidence.latestBoots[0]?.client_version ?? UNKNOWN);
  return { evidence, target, project, minSessions };
}

function remember(
  { scope, keep }: Pick<TrimRequest, 'scope' | 'keep'>,
  project: string,
  dataDir: string,
  { onNotice }: TrimListeners,
): void {
  if (keep.length === 0) return;
  const isUserWide = scope === 'user';
  rememberKept(dataDir, isUserWide ? undefined : project, keep);
  onNotice(`${keep.join(', ')} will be kept in ${isUserWide ? 'every project' : project} from now on`);
}
