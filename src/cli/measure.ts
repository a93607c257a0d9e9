import type { Command } from 'commander';
import { analyse } from '../analysis/analyse.js';
import { loadCounter } from '../analysis/tokens/counter.js';
import { createPricing } from '../history/cost/pricing.js';
import { renderBoots } from '../outputs/report/boot.js';
import type { Format } from '../outputs/report/table.js';
import { undeferredWarning } from '../outputs/report/undeferred.js';
import { measure, MEASURE_SETTINGS } from './measuring.js';
import { configOf, withFormat, withSettings } from './options.js';
import { tell } from './output.js';

export function define(command: Command): void {
  withFormat(withSettings(command, [...MEASURE_SETTINGS, 'calibration']))
    .usage("[options] [-- the client's arguments]")
    .argument('[arguments...]', 'for the client, such as --model sonnet')
    .action(async (clientArgs: string[], { format }: { format: Format }) => {
      const config = configOf(command);
      const capture = await measure(clientArgs, config);
      const boot = analyse(capture, await loadCounter(), config);
      process.stdout.write(renderBoots([boot], format));
      tell('this is a headless boot; an interactive one is larger, and bootgauge run measures that');
      const warning = undeferredWarning(boot, createPricing(config));
      if (warning) tell(warning);
    });
}
