// The one way in which a command opens the history.
import { InputError } from '../base/errors.js';
import type { Config } from '../config/schema.js';
import type { Filter } from '../history/queries/filter.js';
import { openHistory, type History } from '../history/queries/history.js';

/** An open history, with the part of it that the user asked about and the settings. */
export interface OpenedHistory {
  history: History;
  filter: Filter;
  config: Config;
}

/** Follows the reading of transcripts. `clear` is called when the reading is over. */
export interface ScanProgress {
  show: (bytesDone: number, bytes: number) => void;
  clear: () => void;
}

/** To catch up is to read the transcripts that are new since the last scan. This is what it needs. */
export interface CommandCatchUp {
  config: Config;
  progress: ScanProgress;
  onNotice: (message: string) => void;
}

interface ReadHistoryOptions {
  /** Without this, the history is read as it stands. */
  catchUp?: CommandCatchUp;
  /** How long a query waits for another program's write. */
  waitMs?: number;
}

/** Opens the history, catches up if asked to, runs `read`, and closes the history whatever happens. */
export async function readHistory<Result>(
  dataDir: string,
  read: (history: History) => Result | Promise<Result>,
  { catchUp, waitMs }: ReadHistoryOptions = {},
): Promise<Result> {
  const history = openHistory(dataDir, { waitMs });
  try {
    if (catchUp) await bringUpToDate(history, catchUp);
    return await read(history);
  } finally {
    history.close();
  }
}

/** Catches up. If the transcripts cannot be stored, it says so and the command goes on with what there is. */
export async function bringUpToDate(
  history: History,
  { config, progress, onNotice }: CommandCatchUp,
): Promise<void> {
  // The status line opens the history too, and has no time to load the reader of transcripts.
  const { catchUp } = await import('../service/catch-up.js');
  try {
    await catchUp(config, history, { onProgress: progress.show }).finally(progress.clear);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // Where the history cannot be read at all, this query throws, and so fails the command itself.
    if (history.scannedPaths().length > 0) onNotice(`the latest transcripts are left out: ${error.message}`);
  }
}
