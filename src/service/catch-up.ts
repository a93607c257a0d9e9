import { sep } from 'node:path';
import { InputError } from '../base/errors.js';
import type { Trouble } from '../base/trouble.js';
import type { Config } from '../config/schema.js';
import type { History } from '../history/queries/history.js';
import type { FilePosition } from '../sources/transcripts/file.js';
import {
  isRead,
  isReadable,
  listTranscripts,
  type ListedTranscript,
  type TranscriptListing,
} from '../sources/transcripts/folders.js';
import type { Scanned } from '../sources/transcripts/scanned.js';
import type { ScannerOptions } from './transcripts.js';

interface CatchUpOptions extends Pick<ScannerOptions, 'onProgress' | 'onRecorded'> {
  /** How long to wait for another program's write. */
  waitMs?: number;
}

const LOCK_WAIT_MS = 10_000;

/** The files that have something new and can be read. */
export function unreadAmong(files: ListedTranscript[], history: History): ListedTranscript[] {
  const positionOf = history.positions(files.map(({ path }) => path)) as (
    path: string,
  ) => FilePosition | undefined;
  return files.filter((file) => !isRead(file, positionOf(file.path)) && isReadable(file.path));
}

export const isWithin = (path: string, folder: string): boolean => (path + sep).startsWith(folder + sep);

/**
 * Reads what is new in a listing into the history, and remembers `paths` for later. It removes no history. Throws
 * an InputError if the history cannot be written.
 */
export async function scanOnce(
  config: Config,
  listing: TranscriptListing,
  paths: string[],
  { waitMs = LOCK_WAIT_MS, ...listeners }: CatchUpOptions,
): Promise<Scanned> {
  // These are loaded only now, so that a command with nothing new to read starts quickly.
  const [{ createScanner }, { openRecorder }, { createPricing }] = await Promise.all([
    import('./transcripts.js'),
    import('../history/recorder.js'),
    import('../history/cost/pricing.js'),
  ]);
  let fault: string | undefined;
  function onTrouble({ message }: Trouble): void {
    fault = message;
  }
  const recorder = openRecorder({ ...config, retentionDays: 0 }, onTrouble, { waitMs });
  const scanner = createScanner(config, { recorder, pricing: createPricing(config), ...listeners });
  try {
    // The paths are stored first, so that the next command finishes a scan that was cut off.
    for (const path of paths) {
      if (!recorder.scannedPaths().some((known) => isWithin(path, known))) recorder.addScannedPath(path);
    }
    recorder.priceStoredUse(config);
    const scanned = fault === undefined ? await scanner.scan(listing) : undefined;
    if (scanned?.isComplete) return scanned;
    throw new InputError(fault ?? 'the transcripts could not be read');
  } finally {
    await scanner.stop();
    recorder.close();
  }
}

/** Whether stored use that has no price would get one. The price list is loaded only if there is such use. */
async function hasNewPrice(config: Config, history: History): Promise<boolean> {
  if (!history.hasUnpricedUse()) return false;
  const { canPriceStoredUse, createStoredUsePricer } = await import('../history/store/price-later.js');
  return history.query(canPriceStoredUse, false)(createStoredUsePricer(config));
}

/**
 * Reads what is new under the paths that `scan` has been given, and under no others, and prices what has got a price.
 * With nothing new it writes nothing, starts no thread and returns undefined.
 */
export async function catchUp(
  config: Config,
  history: History,
  options: CatchUpOptions = {},
  listing = listTranscripts(history.scannedPaths()),
): Promise<Scanned | undefined> {
  const files = listing.files.length > 0 ? unreadAmong(listing.files, history) : [];
  const hasWork = files.length > 0 || (await hasNewPrice(config, history));
  return hasWork ? scanOnce(config, { ...listing, files }, [], options) : undefined;
}
