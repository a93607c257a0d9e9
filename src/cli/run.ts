import type { Command } from 'commander';
import { runClient, type RunOutcome } from '../actions/launch/run.js';
import { keysOf } from '../config/schema.js';
import { METRIC_SETTINGS } from '../config/settings/metrics.js';
import { renderRun } from '../outputs/report/run.js';
import { adviseOnUnknownFlag } from './client-flags.js';
import { configOf, withSettings } from './options.js';
import { dieOf, tell, written } from './output.js';

export function define(command: Command): void {
  adviseOnUnknownFlag(command, "if it is Claude Code's, name the client first: bootgauge run claude FLAGS");
  withSettings(command, [
    'upstream',
    'data-dir',
    'calibration',
    'min-body-bytes',
    'csv',
    'md',
    ...keysOf(METRIC_SETTINGS),
  ])
    .usage('[options] claude [its arguments]')
    .argument('[command...]', 'the client and its arguments (default: claude)')
    .passThroughOptions()
    .action(async (words: string[]) => {
      const config = configOf(command);
      const upstream = command.getOptionValueSource('upstream') === 'cli' ? config.upstream : undefined;
      const outcome = await runClient(words, config, { upstream, onNotice: tell });
      printOutcome(outcome);
      // Dying of the client's signal would lose what a pipe has not taken yet.
      await written(process.stderr);
      if (typeof outcome.exit === 'number') process.exitCode = outcome.exit;
      else dieOf(outcome.exit);
    });
}

/** It all goes to standard error, so that the client's output can be piped. */
function printOutcome({ boots, isBypassed, warnings }: RunOutcome): void {
  const summary = renderRun(boots);
  if (summary !== undefined) process.stderr.write(summary);
  else if (!isBypassed) tell('no boot was seen: a resumed conversation has none, nor has one with no prompt');
  for (const warning of warnings) tell(warning);
}
