import { InvalidArgumentError, Option, type Command } from 'commander';
import { loadCounter } from '../analysis/tokens/counter.js';
import { parseSince } from '../base/day.js';
import { InputError } from '../base/errors.js';
import { plural } from '../base/numbers.js';
import { printable } from '../base/text.js';
import { SWITCHES } from '../client/levers.js';
import { currentEnvironment } from '../client/environment.js';
import { readSetup } from '../client/setup.js';
import type { Config } from '../config/schema.js';
import type { History } from '../history/queries/history.js';
import { gatherEvidence, type Evidence } from '../history/queries/trim-evidence.js';
import { sizeOf, type Boot } from '../model/boot.js';
import { SCOPES, type Scope } from '../model/trim.js';
import { unconnectedNote } from '../outputs/report/boot-facts.js';
import type { Format } from '../outputs/report/table.js';
import { withHistory } from './history-options.js';
import { MEASURE_LISTENERS, MEASURE_SETTINGS } from './measuring.js';
import { configOf, withFormat } from './options.js';
import { tell } from './output.js';
import { readHistory } from '../actions/history.js';
import { announce } from '../actions/launch/measure.js';
import { apply, pick, trimsInForce, undo } from '../actions/trim/apply.js';
import { makePlan, measureChoice, type Choice, type Offer, type Plan } from '../actions/trim/plan.js';
import { lineOf, renderTrim, type TrimReport } from '../actions/trim/report.js';
import { prepareEdit } from '../actions/trim/settings-file.js';
import { reachOf, targetOf } from '../actions/trim/target.js';
import { startTrials } from '../actions/trim/trials.js';

interface Options {
  apply?: boolean;
  undo?: boolean;
  yes?: boolean;
  scope?: Scope;
  keep?: string[];
  with?: string[];
  minSessions: number;
  project?: string;
  user?: string;
  since: string;
  format: Format;
}

const collect = (name: string, earlier: string[] = []) => [...earlier, name];

function wholeNumber(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

export function define(command: Command): void {
  withFormat(withHistory(command, '30d', [...MEASURE_SETTINGS]))
    .usage("[options] [-- the client's arguments]")
    .argument('[arguments...]', 'for the client, such as --model sonnet')
    .option('--apply', 'pick from the changes, and write them to a settings file')
    .addOption(new Option('--undo', 'take back the latest trim').conflicts(['apply', 'keep', 'with']))
    .option('--yes', 'with --apply, ask nothing')
    .addOption(new Option('--scope <scope>', 'the settings file (default: local)').choices(SCOPES))
    .option('--keep <name>', 'never propose this; may be repeated', collect)
    .option(
      '--with <name>',
      `also choose an estimate, or one of ${Object.keys(SWITCHES).join(', ')}`,
      collect,
    )
    .option('--min-sessions <count>', 'sessions without a call that make something unused', wholeNumber, 10)
    .action(async (clientArgs: string[], options: Options) => {
      const config = configOf(command);
      if (options.undo) {
        const { message, ...result } = undo(config.dataDir, currentEnvironment(), options.scope);
        process.stdout.write(`${options.format === 'json' ? JSON.stringify(result) : printable(message)}\n`);
        return;
      }
      if (options.apply && !options.yes && !(process.stdin.isTTY && process.stderr.isTTY)) {
        throw new InputError('--apply asks before it writes, and there is no terminal; add --yes');
      }
      await readHistory(config.dataDir, (history) => trim(clientArgs, options, config, history));
    });
}

/** The plan's changes, and the switches and estimates that `--with` names. */
function chosenBy(names: string[], { changes, switches, estimates }: Plan): Offer[] {
  const optional = [...switches, ...estimates];
  for (const name of names.filter((one) => !optional.some((offer) => offer.name === one))) {
    if (Object.hasOwn(SWITCHES, name)) tell(`the switch ${name} saves nothing here, and is left out`);
    else
      throw new InputError(
        `--with ${name} is no switch or estimate; there are ${optional.map((one) => one.name).join(', ') || 'none'}`,
      );
  }
  return [...changes, ...optional.filter(({ name }) => names.includes(name))];
}

function notesOn(
  boot: Boot,
  project: string,
  evidence: Evidence,
  plan: Plan,
  { minSessions }: Options,
): string[] {
  const model = evidence.latestBoots[0]?.profile.model ?? boot.profile.model;
  return [
    evidence.sessions < minSessions &&
      `Too little evidence: the history has ${plural(evidence.sessions, 'session')} of ${project}, and --min-sessions ` +
        `is ${minSessions}, so nothing is proposed as unused. "bootgauge scan" reads your past sessions.`,
    model !== boot.profile.model &&
      `Your last session used ${model}; give the client that model after -- to measure its boot.`,
    unconnectedNote(boot),
    ...plan.unmatched.map((name) => `--keep ${name} matches nothing in this project's boots.`),
  ].filter((note) => typeof note === 'string');
}

async function trim(clientArgs: string[], options: Options, config: Config, history: History): Promise<void> {
  const { scope = 'local', keep = [], minSessions, format, user, yes = false } = options;
  const since = parseSince(options.since);
  const [place, setup] = [currentEnvironment(), readSetup(clientArgs)];
  announce(setup, config, MEASURE_LISTENERS, ' up to 15 times');
  const trials = await startTrials(setup, config, await loadCounter(), MEASURE_LISTENERS);
  const { boot, claim } = trials.base;
  const project = options.project ?? (claim && history.projectNameFor(claim)) ?? boot.profile.project;
  const target = targetOf(scope, place, setup, boot.client_version);
  // A file that cannot be edited is refused before the boots, and not after them.
  if (options.apply) prepareEdit(target.path, []);

  const evidence = history.atOnce(() => gatherEvidence(history, { project, user, since }, scope === 'user'));
  const trims = trimsInForce(config.dataDir, place);
  const willPick = options.apply === true && !yes;
  const willChoose = willPick || options.with !== undefined;
  const plan = await makePlan({
    trials,
    setup,
    place,
    target,
    evidence,
    trims,
    keep,
    minSessions,
    willChoose,
  });
  const reach = reachOf(target, place);

  function reportOf({ offers, settings, savedTokens }: Choice, applied: boolean): TrimReport {
    const { sessions, days, monthlyUsdPerToken } = evidence;
    const lines = (some: Offer[]) => some.map((offer) => lineOf(offer, monthlyUsdPerToken));
    return {
      ...{ schema: 1, project, client_version: boot.client_version, model: boot.profile.model },
      ...{ since: since ?? null, sessions, min_sessions: minSessions, days, boots: trials.bootsUsed() },
      before_tokens: sizeOf(boot),
      after_tokens: sizeOf(boot) - savedTokens,
      monthly_usd: monthlyUsdPerToken === null ? null : monthlyUsdPerToken * savedTokens,
      changes: lines(offers.filter((offer) => !plan.estimates.includes(offer))),
      switches: lines(plan.switches.filter((offer) => !offers.includes(offer))),
      estimates: lines(plan.estimates),
      ...{ rejected: plan.rejected, findings: plan.findings, scope, file: target.path, settings },
      notes: [...notesOn(boot, project, evidence, plan, options), ...(scope === 'local' ? [] : reach)],
      applied,
    };
  }

  let choice = await measureChoice(chosenBy(options.with ?? [], plan), plan, trials);
  // People read the report before they pick. A program wants to know what was written.
  const isForPeople = format === 'table' || format === 'md';
  if (isForPeople) process.stdout.write(renderTrim(reportOf(choice, false), format, options.apply === true));
  if (willPick) choice = await measureChoice(await pick(plan, choice.offers), plan, trials);
  let applied = false;
  if (options.apply && choice.offers.length === 0) tell('nothing was changed');
  else if (options.apply)
    applied = await apply({ choice, trials, target, project, reach, dataDir: config.dataDir, yes });
  if (!isForPeople) process.stdout.write(renderTrim(reportOf(choice, applied), format, false));
}
