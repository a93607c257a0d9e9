import type { Command } from 'commander';
import { gatherUnused } from '../history/queries/unused.js';
import { EVIDENCE_PERIOD } from '../model/advice.js';
import type { Format } from '../outputs/report/table.js';
import { renderUnused } from '../outputs/report/unused.js';
import { report } from './ask-history.js';
import { minSessionsOption, withHistory } from './history-options.js';
import { withFormat } from './options.js';

export function define(command: Command): void {
  withFormat(withHistory(command, EVIDENCE_PERIOD))
    .addOption(minSessionsOption())
    .action(({ format, minSessions }: { format: Format; minSessions: number }) =>
      report(command, ({ history, filter }) => {
        const { sessions, boots } = history.usageTotal(filter);
        const findings = gatherUnused(history, filter, { minSessions });
        if (boots === 0 && findings.unused.length === 0) return undefined;
        return renderUnused({ since: filter.since ?? null, sessions, ...findings }, format);
      }),
    );
}
