import type { Command } from 'commander';
import { renderList } from '../outputs/report/list.js';
import type { Format } from '../outputs/report/table.js';
import { positiveInteger, report, withHistory, withProfile } from './history-options.js';
import { withFormat } from './options.js';

export function define(command: Command): void {
  withFormat(withProfile(withHistory(command)))
    .option('--limit <n>', 'how many boots, newest first', positiveInteger, 50)
    .action(async ({ format, limit }: { format: Format; limit: number }) => {
      let found = 0;
      await report(command, ({ history, filter }) => {
        const boots = history.boots(filter, limit + 1);
        found = boots.length;
        return found > 0 ? renderList(boots.slice(0, limit), format) : undefined;
      });
      if (found > limit) process.stderr.write(`These are the latest ${limit}; --limit shows more.\n`);
    });
}
