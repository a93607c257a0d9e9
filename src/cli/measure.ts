import type { Command } from 'commander';
import { measureProject } from '../actions/launch/measure.js';
import { createPricing } from '../history/cost/pricing.js';
import { renderBoots, renderBootSummary } from '../outputs/report/boot.js';
import { unconnectedNote } from '../outputs/report/boot-facts.js';
import type { Format } from '../outputs/report/table.js';
import { undeferredWarning } from '../outputs/report/undeferred.js';
import { acceptClientFlags } from './client-flags.js';
import { MEASURE_LISTENERS, MEASURE_SETTINGS } from './measuring.js';
import { configOf, withFormat, withSettings } from './options.js';
import { tell } from './output.js';

export function define(command: Command): void {
  const clientFlags = acceptClientFlags(command);
  withFormat(withSettings(command, [...MEASURE_SETTINGS, 'calibration']))
    .usage("[options] [the client's arguments]")
    .argument('[arguments...]', 'for the client, such as --model sonnet')
    .option('--all', 'print every table, in place of one screen')
    .action(async (words: string[], { format, all }: { format: Format; all?: boolean }) => {
      const config = configOf(command);
      const { boot } = await measureProject([...clientFlags(), ...words], config, MEASURE_LISTENERS);
      const pricing = createPricing(config);
      const isSummary = format === 'table' && !all;
      process.stdout.write(
        isSummary
          ? renderBootSummary(boot, pricing.bootCost({ boot, cacheTtl: '5m' }))
          : renderBoots([boot], format),
      );
      tell('this is a headless boot; an interactive one is larger (see bootgauge run)');
      // The full reports for people have the note on servers themselves.
      const hasNotes = !isSummary && (format === 'table' || format === 'md');
      for (const warning of [!hasNotes && unconnectedNote(boot), undeferredWarning(boot, pricing)]) {
        if (warning) tell(warning);
      }
    });
}
