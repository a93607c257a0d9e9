import { Option, type Command } from 'commander';
import { gatherStats, uncountedBoots } from '../history/queries/stats.js';
import { GROUPINGS, type Grouping } from '../history/queries/usage.js';
import { renderCalls, renderStats } from '../outputs/report/stats.js';
import type { Format } from '../outputs/report/table.js';
import { report } from './ask-history.js';
import { withHistory } from './history-options.js';
import { withFormat } from './options.js';

export function define(command: Command): void {
  withFormat(withHistory(command, '30d'))
    .option('--model <name>', 'only this model')
    .addOption(new Option('--by <what>', 'what a row is').choices([...GROUPINGS, 'tool']).default('day'))
    .action(({ format, by }: { format: Format; by: Grouping | 'tool' }) =>
      report(command, ({ history, filter }) => {
        const stats = history.atOnce(() => ({
          ...gatherStats(history, filter, by === 'tool' ? 'day' : by),
          ...uncountedBoots(history, filter),
        }));
        if (stats.rows.length === 0) return undefined;
        return by === 'tool' ? renderCalls(stats, format) : renderStats(stats, format);
      }),
    );
}
