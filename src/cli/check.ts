import type { Command } from 'commander';
import type { Capture } from '../analysis/analyse.js';
import { loadCounter } from '../analysis/tokens/counter.js';
import { InputError } from '../base/errors.js';
import { count, plural } from '../base/numbers.js';
import { readSetup } from '../client/setup.js';
import { keysOf, type Config } from '../config/schema.js';
import { BUDGET_SETTINGS } from '../config/settings/budget.js';
import type { Boot } from '../model/boot.js';
import { unconnectedNote } from '../outputs/report/boot-facts.js';
import type { Format } from '../outputs/report/table.js';
import { bootOf, readSubject } from '../sources/files/boot.js';
import { announce, measure, measuredBoot } from '../actions/launch/measure.js';
import { MEASURE_LISTENERS, MEASURE_SETTINGS } from './measuring.js';
import { configOf, withFormat, withSettings } from './options.js';
import { reportFault, tell } from './output.js';
import {
  baselineOf,
  checkReplaceable,
  readBaseline,
  totalOf,
  writeBaseline,
} from '../actions/check/baseline.js';
import { hasLimits } from '../actions/check/limits.js';
import { entriesOf, portableEntries } from '../actions/check/portable.js';
import { renderVerdict } from '../actions/check/report.js';
import { judge } from '../actions/check/verdict.js';

interface Options {
  format: Format;
  update?: boolean;
}

export function define(command: Command): void {
  withFormat(withSettings(command, [...keysOf(BUDGET_SETTINGS), ...MEASURE_SETTINGS, 'calibration']))
    .usage("[options] [file | -- the client's arguments]")
    .argument('[file...]', 'a request, log or folder; without one, this project is measured')
    .option('--update', 'write the baseline, in place of comparing with it')
    .action((words: string[], options: Options) => check(words, configOf(command), options));
}

function checkUsage(config: Config, { update }: Options): void {
  if (config.baseline !== null) return;
  if (update) throw new InputError('--update needs --baseline FILE, the file to write');
  if (config.maxGrowth !== null) throw new InputError('--max-growth needs --baseline FILE to compare with');
  if (!hasLimits(config))
    throw new InputError('there is no budget to check; give --max-tokens or --baseline');
}

/** What such a boot lacks would pass for a saving. */
function refusePartial({ fidelity }: Boot, config: Config): void {
  if (fidelity !== 'partial' || (config.baseline === null && !hasLimits({ ...config, maxTokens: null })))
    return;
  throw new InputError(
    'this transcript records only a part of the boot, so only --max-tokens can be checked',
  );
}

/** The boot to check, and its request unless the file had none. */
async function subjectOf(words: string[], config: Config): Promise<{ boot: Boot; capture?: Capture }> {
  const [file, ...others] = words;
  // Only what follows `--` can begin with a dash.
  if (file === undefined || /^-./.test(file)) {
    const setup = readSetup(words);
    announce(setup, config, MEASURE_LISTENERS);
    const measurement = await measure(setup, config, MEASURE_LISTENERS);
    return { boot: measuredBoot(measurement, await loadCounter(), config), capture: measurement.capture };
  }
  if (others.length > 0) throw new InputError('check takes one file');
  const subject = await readSubject(file, config, reportFault);
  return 'boot' in subject
    ? subject
    : { boot: bootOf(subject, await loadCounter(), config), capture: subject.capture };
}

async function check(words: string[], config: Config, options: Options): Promise<void> {
  checkUsage(config, options);
  const path = config.baseline;
  if (path !== null && options.update) checkReplaceable(path);
  const before = path === null || options.update ? undefined : readBaseline(path);

  const { boot, capture } = await subjectOf(words, config);
  refusePartial(boot, config);
  const reading = { isLocal: capture?.isLocal, withoutInjected: before && before.naming === undefined };
  const entries = capture ? portableEntries(capture.request, await loadCounter(), reading) : entriesOf(boot);
  const after = baselineOf(boot, entries);

  if (path !== null && options.update) {
    if (process.exitCode)
      throw new InputError(`${path} is not written, since some of the input cannot be read`);
    writeBaseline(path, after);
    tell(`wrote ${path}: ${plural(entries.length, 'component')}, ${count(totalOf(after))} tokens`);
    const note = unconnectedNote(boot);
    if (note) tell(`${note} The baseline accepts a boot without them.`);
    if (!hasLimits(config)) return;
  }
  // A baseline that was just written has accepted the missing servers.
  const judged = options.update ? { ...boot, pending_servers: [] } : boot;
  const verdict = judge(judged, config, before && { before, after });
  process.stdout.write(renderVerdict(verdict, options.format));
  if (!verdict.ok) process.exitCode ??= 1;
}
