import type { Command } from 'commander';
import { createPricing } from '../history/cost/pricing.js';
import { gatherCache } from '../history/queries/cache.js';
import { renderCache } from '../outputs/report/cache.js';
import type { Format } from '../outputs/report/table.js';
import { report } from './ask-history.js';
import { withHistory, withProfileFilter } from './history-options.js';
import { withFormat } from './options.js';

export function define(command: Command): void {
  withFormat(withProfileFilter(withHistory(command, '30d', ['prices']))).action(
    ({ format }: { format: Format }) =>
      report(command, ({ history, filter, config }) => {
        const cache = gatherCache(history, filter, createPricing(config));
        return cache.requests > 0 || history.last(filter) ? renderCache(cache, format) : undefined;
      }),
  );
}
