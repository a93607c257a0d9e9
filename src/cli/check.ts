import type { Command } from 'commander';
import { checkBudget, updateBaseline, type CheckInput } from '../actions/check/check.js';
import { InputError } from '../base/errors.js';
import { keysOf } from '../config/schema.js';
import { BUDGET_SETTINGS } from '../config/settings/budget.js';
import { renderVerdict } from '../outputs/report/check.js';
import type { Format } from '../outputs/report/table.js';
import { acceptClientFlags } from './client-flags.js';
import { MEASURE_LISTENERS, MEASURE_SETTINGS } from './measuring.js';
import { configOf, withFormat, withSettings } from './options.js';
import { reportFault } from './output.js';

function inputOf(words: string[], clientFlags: string[]): CheckInput {
  const [first] = words;
  // Only what follows `--` can begin with a dash. A dash alone is a file: standard input.
  if (first === undefined || /^-./.test(first)) return { clientArgs: [...clientFlags, ...words] };
  const [clientFlag] = clientFlags;
  if (clientFlag === undefined) return { files: words };
  throw new InputError(`${clientFlag} is for Claude Code, which does not start when check is given a file`);
}

export function define(command: Command): void {
  const clientFlags = acceptClientFlags(command);
  withFormat(withSettings(command, [...keysOf(BUDGET_SETTINGS), ...MEASURE_SETTINGS, 'calibration']))
    .usage("[options] [file | the client's arguments]")
    .argument('[file...]', 'a request, log or folder; without one, this project is measured')
    .option('--update', 'write the baseline, in place of comparing with it')
    .action(async (words: string[], { format, update }: { format: Format; update?: boolean }) => {
      const action = update ? updateBaseline : checkBudget;
      const verdict = await action(inputOf(words, clientFlags()), configOf(command), {
        ...MEASURE_LISTENERS,
        onFault: reportFault,
      });
      if (!verdict) return;
      process.stdout.write(renderVerdict(verdict, format));
      // Input that could not be read has set status 2, which stands.
      if (!verdict.ok) process.exitCode ??= 1;
    });
}
