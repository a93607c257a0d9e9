import type { Command } from 'commander';
import { latestBoot, namedBoot } from '../actions/find.js';
import { createPricing } from '../history/cost/pricing.js';
import type { Format } from '../outputs/report/table.js';
import { renderTree } from '../outputs/report/tree.js';
import { report } from './ask-history.js';
import { positiveInteger, withHistory, withProfileFilter } from './history-options.js';
import { withFormat } from './options.js';

export function define(command: Command): void {
  withFormat(withProfileFilter(withHistory(command, undefined, ['prices'])))
    .argument('[boot]', "a boot's or a session's id, or the start of one (default: the latest boot)")
    .option('--depth <n>', 'levels of the tree: 1 is the categories alone', positiveInteger, 3)
    .action((reference: string | undefined, { format, depth }: { format: Format; depth: number }) =>
      report(command, (opened) => {
        const { history, config } = opened;
        const boot = reference === undefined ? latestBoot(opened) : namedBoot(history, reference);
        const stored = boot && history.stored(boot.id);
        return stored && renderTree(stored, format, { depth, pricing: createPricing(config) });
      }),
    );
}
