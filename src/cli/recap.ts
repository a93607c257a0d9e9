import type { Command } from 'commander';
import { gatherRecap } from '../history/queries/recap.js';
import { RECAP_FORMATS, renderRecap, type RecapFormat } from '../outputs/report/recap.js';
import { report } from './ask-history.js';
import { withHistory } from './history-options.js';
import { withFormat } from './options.js';

export function define(command: Command): void {
  withFormat(withHistory(command, '7d'), RECAP_FORMATS).action(({ format }: { format: RecapFormat }) =>
    report(command, ({ history, filter }) => {
      const recap = gatherRecap(history, filter);
      return recap.total.boots + recap.total.requests > 0 ? renderRecap(recap, format) : undefined;
    }),
  );
}
