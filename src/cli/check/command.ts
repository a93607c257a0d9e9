import type { Command } from 'commander';
import { loadCounter } from '../../analysis/tokens/counter.js';
import { InputError } from '../../base/errors.js';
import { count, plural } from '../../base/numbers.js';
import { keysOf, type Config } from '../../config/schema.js';
import { BUDGET_SETTINGS } from '../../config/settings/budget.js';
import type { Format } from '../../outputs/report/table.js';
import { bootOf, readSubject, type Subject } from '../../sources/files/boot.js';
import { measure, MEASURE_SETTINGS } from '../measuring.js';
import { configOf, withFormat, withSettings } from '../options.js';
import { reportFault, tell } from '../output.js';
import { baselineOf, checkReplaceable, readBaseline, totalOf, writeBaseline } from './baseline.js';
import { hasLimits } from './limits.js';
import { entriesOf, portableEntries } from './portable.js';
import { renderVerdict } from './report.js';
import { judge } from './verdict.js';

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

async function subjectOf(words: string[], config: Config): Promise<Subject> {
  const [file, ...others] = words;
  // Only what follows `--` can begin with a dash.
  if (file === undefined || /^-./.test(file))
    return { capture: await measure(words, config), where: config.client };
  if (others.length > 0) throw new InputError('check takes one file');
  return readSubject(file, config, reportFault);
}

async function check(words: string[], config: Config, options: Options): Promise<void> {
  checkUsage(config, options);
  const path = config.baseline;
  if (path !== null && options.update) checkReplaceable(path);
  const before = path === null || options.update ? undefined : readBaseline(path);

  const subject = await subjectOf(words, config);
  const counter = await loadCounter();
  const boot = bootOf(subject, counter, config);
  const entries = 'boot' in subject ? entriesOf(boot) : portableEntries(subject.capture.request, counter);
  const after = baselineOf(boot, entries);

  if (path !== null && options.update) {
    if (process.exitCode)
      throw new InputError(`${path} is not written, since some of the input cannot be read`);
    writeBaseline(path, after);
    tell(`wrote ${path}: ${plural(entries.length, 'component')}, ${count(totalOf(after))} tokens`);
    if (!hasLimits(config)) return;
  }
  const verdict = judge(boot, config, before && { before, after });
  process.stdout.write(renderVerdict(verdict, options.format));
  if (!verdict.ok) process.exitCode ??= 1;
}
