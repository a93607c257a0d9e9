import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import type { Command } from 'commander';
import { InputError, systemCause } from '../base/errors.js';
import type { Filter } from '../history/queries/filter.js';
import { openHistory, type History } from '../history/queries/history.js';
import type { Format } from '../outputs/report/table.js';
import { scanOnce } from '../service/catch-up.js';
import { transcriptFolders, transcriptFolderIn } from '../client/folders.js';
import { listTranscripts } from '../sources/transcripts/folders.js';
import { describeProblem } from '../sources/transcripts/notices.js';
import { filterOf, whyNoMatch, withHistory } from './history-options.js';
import { configOf, withFormat } from './options.js';
import { tell } from './output.js';
import { gatherOverview } from '../history/queries/overview.js';
import { createProgressBar } from './progress.js';
import { renderScan } from '../outputs/report/scan.js';

function existing(path: string): string {
  try {
    statSync(path);
  } catch (error) {
    throw new InputError(`cannot read ${path}: ${systemCause(error)}`);
  }
  return transcriptFolderIn(resolve(path));
}

function whyEmpty(history: History, filter: Filter, paths: string[], files: number): string | undefined {
  if (history.usageTotal(filter).requests > 0) return undefined;
  if (history.usageTotal({}).requests > 0) return whyNoMatch(history, filter);
  const found =
    files > 0 ? 'They hold no reply of a model yet.' : `There are no transcripts in ${paths.join(' or ')}.`;
  return `${found} Claude Code writes one for each session; if it keeps them elsewhere, run "bootgauge scan PATH".`;
}

async function scan(given: string[], { format }: { format: Format }, command: Command): Promise<void> {
  // A scan is over before inlining has paid for its compilation, which is a tenth of all the work.
  setFlagsFromString('--no-turbo-inlining');
  const config = configOf(command);
  const filter = filterOf(command);
  const paths = given.length > 0 ? given.map(existing) : transcriptFolders();
  const history = openHistory(config.dataDir);
  const progress = createProgressBar();
  try {
    const listing = listTranscripts(given.length > 0 ? paths : [...paths, ...history.scannedPaths()]);
    const scanned = await scanOnce(config, listing, paths, { onProgress: progress.show }).finally(
      progress.clear,
    );
    const isStale =
      command.getOptionValueSource('since') === 'default' && history.usageTotal(filter).requests === 0;
    const period = isStale ? { ...filter, since: undefined } : filter;
    const overview = history.atOnce(() => gatherOverview(history, period));
    process.stdout.write(
      renderScan(scanned, overview, whyEmpty(history, period, paths, scanned.files), format),
    );
    if (format === 'csv') for (const noticed of scanned.noticed) tell(describeProblem(noticed));
  } finally {
    history.close();
  }
}

export function define(command: Command): void {
  withFormat(withHistory(command, '30d'))
    .argument(
      '[paths...]',
      "transcripts, or folders of them (default: Claude Code's own, and those scanned before)",
    )
    .action(scan);
}
