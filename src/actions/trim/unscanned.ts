// A history from the proxy lacks the sessions that did not go through it, and what those called must stay too. Only
// `scan` adds a folder to the user's history, so their transcripts are read into one that is thrown away.

import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startOf } from '../../base/day.js';
import type { ClientEnvironment } from '../../client/environment.js';
import { transcriptFolders } from '../../client/folders.js';
import type { Config } from '../../config/schema.js';
import { calledKeys } from '../../history/queries/evidence.js';
import type { History } from '../../history/queries/history.js';
import { projectsHere } from '../../history/queries/project-folders.js';
import { UNKNOWN } from '../../model/profile.js';
import { isWithin, scanOnce } from '../../service/catch-up.js';
import { listTranscripts } from '../../sources/transcripts/folders.js';
import { readHistory } from '../history.js';

interface CallScope {
  environment: ClientEnvironment;
  since: string | undefined;
  /** Whether a call in any project counts, and not only one in this folder's. */
  isUserWide: boolean;
}

/** The keys of what was called in those of the client's transcripts that `scan` has never been given. */
export async function unscannedCalls(
  history: History,
  config: Config,
  { environment, since, isUserWide }: CallScope,
): Promise<string[]> {
  const scanned = history.scannedPaths();
  const listing = listTranscripts(
    transcriptFolders(environment.env).filter((folder) => !scanned.some((path) => isWithin(folder, path))),
  );
  const files = listing.files.filter(({ mtimeMs }) => since === undefined || mtimeMs >= startOf(since));
  if (files.length === 0) return [];

  const dataDir = mkdtempSync(join(tmpdir(), 'bootgauge-'));
  try {
    await scanOnce({ ...config, dataDir }, { ...listing, files }, [], {});
    return await readHistory(dataDir, (unscanned) => {
      const projects = isUserWide ? [undefined] : [...projectsHere(unscanned, environment), UNKNOWN];
      return projects.flatMap((project) => [...calledKeys(unscanned, { project, since })]);
    });
  } finally {
    rmSync(dataDir, { recursive: true, force: true });
  }
}
