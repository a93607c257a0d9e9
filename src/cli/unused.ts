import type { Command } from 'commander';
import { gatherUnused } from '../history/queries/unused.js';
import type { Format } from '../outputs/report/table.js';
import { renderUnused } from '../outputs/report/unused.js';
import { report } from './ask-history.js';
import { withHistory } from './history-options.js';
import { withFormat } from './options.js';

export function define(command: Command): void {
  withFormat(withHistory(command, '30d')).action(({ format }: { format: Format }) =>
    report(command, ({ history, filter }) => {
      const { sessions, boots } = history.usageTotal(filter);
      const { unused, coverage } = gatherUnused(history, filter);
      if (boots === 0 && unused.length === 0) return undefined;
      return renderUnused({ since: filter.since ?? null, sessions, unused, coverage }, format);
    }),
  );
}
