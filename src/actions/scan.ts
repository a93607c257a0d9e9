// Reads transcripts into the history, and gives an overview of what the history then holds.
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError, systemCause } from '../base/errors.js';
import { transcriptFolders } from '../client/folders.js';
import type { Config } from '../config/schema.js';
import type { Filter } from '../history/queries/filter.js';
import type { History } from '../history/queries/history.js';
import { gatherOverview, type Overview } from '../history/queries/overview.js';
import { noRequestsMessage } from '../outputs/report/nothing-found.js';
import { scanOnce } from '../service/catch-up.js';
import { listTranscripts } from '../sources/transcripts/folders.js';
import { transcriptFoldersIn, transcriptsLeftOut } from '../sources/transcripts/given-path.js';
import type { Scanned } from '../sources/transcripts/scanned.js';
import { whyNoMatch } from './find.js';
import { readHistory, type ScanProgress } from './history.js';

interface ScanRequest {
  /** Transcripts, or folders of them. With none, the client's own folders and those scanned before are read. */
  paths: string[];
  /** Narrows the overview. All transcripts are read whatever it says. */
  filter: Filter;
  /** If the user chose no period and the default one has no requests, the overview is of the whole history. */
  isDefaultPeriod: boolean;
  progress: ScanProgress;
}

interface ScanOutcome {
  scanned: Scanned;
  overview: Overview;
  /** Set if the overview has nothing in it. */
  whyEmpty: string | undefined;
}

function resolveGivenPath(path: string): string {
  try {
    statSync(path);
  } catch (error) {
    throw new InputError(`cannot read ${path}: ${systemCause(error)}`);
  }
  return resolve(path);
}

const hasRequests = (history: History, filter: Filter) => history.usageTotal(filter).requests > 0;

function whyEmpty(history: History, filter: Filter, paths: string[], files: number): string | undefined {
  if (hasRequests(history, filter)) return undefined;
  return hasRequests(history, {}) ? whyNoMatch(history, filter) : noRequestsMessage(paths, files);
}

export function scanTranscripts(
  config: Config,
  { paths: given, filter, isDefaultPeriod, progress }: ScanRequest,
): Promise<ScanOutcome> {
  const resolved = given.map(resolveGivenPath);
  const paths = given.length > 0 ? resolved.flatMap(transcriptFoldersIn) : transcriptFolders();
  return readHistory(config.dataDir, async (history) => {
    const listing = listTranscripts(given.length > 0 ? paths : [...paths, ...history.scannedPaths()]);
    listing.faults.push(...resolved.flatMap((path) => transcriptsLeftOut(path, paths)));
    const scanned = await scanOnce(config, listing, paths, { onProgress: progress.show }).finally(
      progress.clear,
    );
    const shown = isDefaultPeriod && !hasRequests(history, filter) ? { ...filter, since: undefined } : filter;
    return {
      scanned,
      overview: history.atOnce(() => gatherOverview(history, shown)),
      whyEmpty: whyEmpty(history, shown, paths, scanned.files),
    };
  });
}
