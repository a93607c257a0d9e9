import { Option, type Command } from 'commander';
import { readHistory } from '../actions/history.js';
import { runTrim, type TrimListeners, type TrimRequest } from '../actions/trim/trim.js';
import { parseSince } from '../base/day.js';
import { InputError } from '../base/errors.js';
import { SWITCHES } from '../client/levers.js';
import type { Config } from '../config/schema.js';
import { EVIDENCE_PERIOD } from '../model/advice.js';
import { SCOPES } from '../model/trim.js';
import type { Format } from '../outputs/report/table.js';
import { renderEditPreview, renderTrim } from '../outputs/report/trim.js';
import { catchUpOnTerminal } from './ask-history.js';
import { acceptClientFlags } from './client-flags.js';
import { minSessionsOption, withHistory } from './history-options.js';
import { MEASURE_LISTENERS, MEASURE_SETTINGS } from './measuring.js';
import { configOf, withFormat } from './options.js';
import { confirmEdit, pickOffers } from './trim-prompts.js';
import { addWayBackFlags, takeWayBack, type WayBackFlags } from './trim-way-back.js';

interface TrimFlags extends WayBackFlags {
  all?: boolean;
  apply?: boolean;
  keep?: string[];
  with?: string[];
  minSessions: number;
  user?: string;
  since: string;
}

const collect = (name: string, earlier: string[] = []) => [...earlier, name];

export function define(command: Command): void {
  const clientFlags = acceptClientFlags(command);
  withFormat(withHistory(command, EVIDENCE_PERIOD, [...MEASURE_SETTINGS]))
    .usage("[options] [the client's arguments]")
    .argument('[arguments...]', 'for the client, such as --model sonnet')
    .option('--all', 'also offer what is small or doubtful, and show switches and findings')
    .option('--apply', 'pick from the changes, and write them to a settings file')
    .option('--yes', 'ask nothing; with --apply, take the ticked changes')
    .addOption(new Option('--scope <scope>', 'the settings file (default: local)').choices(SCOPES))
    .option('--keep <name>', 'never propose this, now or later; may be repeated', collect)
    .option(
      '--with <name>',
      `also choose this from what --all lists, such as ${Object.keys(SWITCHES).join(', ')}`,
      collect,
    )
    .addOption(minSessionsOption())
    .action(async (words: string[], flags: TrimFlags) => {
      const config = configOf(command);
      const report = await takeWayBack(flags, words, config);
      if (report !== undefined) process.stdout.write(report);
      else await trim(requestOf([...clientFlags(), ...words], flags), config, flags.format);
    });
  addWayBackFlags(command);
}

function requestOf(clientArgs: string[], flags: TrimFlags): TrimRequest {
  if (flags.apply && !flags.yes && !(process.stdin.isTTY && process.stderr.isTTY)) {
    throw new InputError('--apply asks before it writes, and there is no terminal; add --yes');
  }
  return {
    clientArgs,
    scope: flags.scope ?? 'local',
    keep: flags.keep ?? [],
    offersAll: flags.all === true,
    alsoChoose: flags.with ?? [],
    minSessions: flags.minSessions,
    project: flags.project,
    user: flags.user,
    since: parseSince(flags.since),
    shouldApply: flags.apply === true,
    shouldAsk: !flags.yes,
  };
}

async function trim(request: TrimRequest, config: Config, format: Format): Promise<void> {
  // People read the report before they pick. A program gets it at the end, when it can say what was written.
  const isForPeople = format === 'table' || format === 'md';
  const view = { showsAll: request.offersAll, willApply: request.shouldApply };
  const listeners: TrimListeners = {
    ...MEASURE_LISTENERS,
    onProposal: (proposal) => {
      if (isForPeople) process.stdout.write(renderTrim(proposal, format, view));
    },
    onPreview: (preview) => process.stderr.write(renderEditPreview(preview)),
    pick: (plan, ticked) => pickOffers(plan, ticked, request.offersAll),
    confirm: confirmEdit,
  };
  const { report, result } = await readHistory(
    config.dataDir,
    (history) => runTrim(request, config, history, listeners),
    { catchUp: catchUpOnTerminal(config) },
  );
  if (result === 'taken_back') process.exitCode = 1;
  if (!isForPeople) process.stdout.write(renderTrim(report, format, view));
}
