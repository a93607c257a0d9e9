import { setFlagsFromString } from 'node:v8';
import { Option, type Command } from 'commander';
import { scanQueuedPaths } from '../actions/background/scan.js';
import type { ScanProgress } from '../actions/history.js';
import { scanTranscripts } from '../actions/scan.js';
import { renderScan } from '../outputs/report/scan.js';
import type { Format } from '../outputs/report/table.js';
import { describeProblem } from '../sources/transcripts/notices.js';
import { filterOf, withHistory } from './history-options.js';
import { configOf, withFormat } from './options.js';
import { tell } from './output.js';
import { createProgressBar } from './progress.js';

interface ScanFlags {
  format: Format;
  background?: boolean;
}

const SCOPE_HELP = `
Every transcript is read, whatever its age. --since, --project and --user narrow
only the report. Without --since it covers 30 days or, if those had no use, the
whole history.`;

/**
 * A scan is over before inlining has paid for its compilation, which is a tenth of all the work. Once a flag has
 * changed, Node cannot use the compiled code that it ships, so this waits until the reading thread has started.
 */
function withoutInlining(progress: ScanProgress): ScanProgress {
  return {
    ...progress,
    show(bytesDone, bytes) {
      if (bytesDone > 0) setFlagsFromString('--no-turbo-inlining');
      progress.show(bytesDone, bytes);
    },
  };
}

async function scan(given: string[], { format, background }: ScanFlags, command: Command): Promise<void> {
  const config = configOf(command);
  if (background) return scanQueuedPaths(config);
  const { scanned, overview, whyEmpty } = await scanTranscripts(config, {
    paths: given,
    filter: filterOf(command),
    isDefaultPeriod: command.getOptionValueSource('since') === 'default',
    progress: withoutInlining(createProgressBar()),
  });
  process.stdout.write(renderScan(scanned, overview, whyEmpty, format));
  // The other formats have the notices in the report itself.
  if (format === 'csv') for (const noticed of scanned.noticed) tell(describeProblem(noticed));
}

export function define(command: Command): void {
  withFormat(withHistory(command, '30d'))
    .addHelpText('after', SCOPE_HELP)
    .argument(
      '[paths...]',
      "transcripts, or folders of them (default: Claude Code's own, and those scanned before)",
    )
    .addOption(new Option('--background', 'read the paths that the status line has queued').hideHelp())
    .action(scan);
}
