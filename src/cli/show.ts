import type { Command } from 'commander';
import { createPricing } from '../history/cost/pricing.js';
import type { Format } from '../outputs/report/table.js';
import { renderTree } from '../outputs/report/tree.js';
import {
  latestBoot,
  namedBoot,
  positiveInteger,
  report,
  withHistory,
  withProfile,
} from './history-options.js';
import { withFormat } from './options.js';

export function define(command: Command): void {
  withFormat(withProfile(withHistory(command, undefined, ['prices'])))
    .argument('[boot]', "a boot's or a session's id, or the start of one (default: the latest boot)")
    .option('--depth <n>', 'levels of the tree: 1 is the categories alone', positiveInteger, 3)
    .action((reference: string | undefined, { format, depth }: { format: Format; depth: number }) =>
      report(command, (reading) => {
        const { history, config } = reading;
        const boot = reference === undefined ? latestBoot(reading) : namedBoot(history, reference);
        const stored = boot && history.stored(boot.id);
        return stored && renderTree(stored, format, { depth, pricing: createPricing(config) });
      }),
    );
}
