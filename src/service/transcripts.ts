import { resolve } from 'node:path';
import { runInSlices, type PausableWork } from '../base/slices.js';
import { sum } from '../base/sums.js';
import type { Trouble } from '../base/trouble.js';
import { transcriptFolders } from '../client/folders.js';
import type { Config } from '../config/schema.js';
import type { Pricing } from '../history/cost/pricing.js';
import type { PricedObservation, Recorder, WriteResult } from '../history/recorder.js';
import type { FilePosition, TranscriptObservation } from '../sources/transcripts/file.js';
import { isRead, type ListedTranscript, type TranscriptListing } from '../sources/transcripts/folders.js';
import { transcriptFoldersIn, transcriptsLeftOut } from '../sources/transcripts/given-path.js';
import { addProblem, describeProblem } from '../sources/transcripts/notices.js';
import type { Scanned } from '../sources/transcripts/scanned.js';
import { startReadingThread, type FileToRead, type ReadingBatch } from '../sources/transcripts/thread.js';
import { watchTranscripts } from '../sources/transcripts/watch.js';

export interface ScannerOptions {
  recorder: Recorder;
  pricing: Pricing;
  /** Hears of each observation once it is written, and of what became of it. */
  onRecorded?: (observation: TranscriptObservation, result: WriteResult) => void;
  onProgress?: (bytesDone: number, bytes: number) => void;
  /**
   * Given when the transcripts are followed as they grow. What happened from this time on is announced as news, and
   * what is older only goes to the history.
   */
  liveSinceMs?: number;
}

export interface Scanner {
  /** Reads what is new in these files into the history. One scan at a time. */
  scan(listing: TranscriptListing): Promise<Scanned>;
  /** Ends a scan that is under way. What it has not written is read by the next. */
  stop(): Promise<unknown>;
}

const FILES_IN_A_LOOKUP = 500;

function countInto(scanned: Scanned, observation: TranscriptObservation, result: WriteResult): void {
  if (observation.type === 'boot') scanned.boots += Number(result.isNew);
  else if (result.isNew) scanned.requests++;
  else if (observation.isRepeat) return;
  else if (result.type === 'expired') scanned.expired++;
  else scanned.known++;
}

export function createScanner(config: Config, options: ScannerOptions): Scanner {
  const { recorder, pricing, onRecorded, onProgress, liveSinceMs } = options;
  const isLive = liveSinceMs !== undefined;
  // A live scanner starts its thread now, so that the first reply need not wait for the vocabulary to load.
  let thread = isLive ? startReadingThread(config) : undefined;
  let isStopped = false;
  /**
   * How far a live scanner has read each file itself. It goes by these and not by the history's positions, so that
   * what another command has read first still reaches the metrics.
   */
  const ownPositions = new Map<string, FilePosition | undefined>();

  const storedPositions = (paths: string[]) =>
    recorder.positions(paths) as (path: string) => FilePosition | undefined;

  function priced(observation: TranscriptObservation): PricedObservation {
    const time = observation.type === 'boot' ? observation.boot.time : observation.time;
    const isNews = isLive && Date.parse(time) >= liveSinceMs;
    observation.isPast = !isNews;
    if (observation.type === 'boot') return { observation };
    return { observation, cost: pricing.requestCost(observation) };
  }

  /** Returns false if the history could not be written. */
  function write({ observations, totals, finished, noticed }: ReadingBatch, scanned: Scanned): boolean {
    const positions = finished.map(({ path, position }) => ({ path, state: position }));
    const results = recorder.batch(observations.map(priced), positions, totals);
    if (!results) return false;

    if (isLive) for (const { path, position } of finished) ownPositions.set(path, position);
    for (const notice of noticed) addProblem(scanned.noticed, notice);
    observations.forEach((observation, index) => {
      const result = results[index];
      if (!result) return;
      onRecorded?.(observation, result);
      countInto(scanned, observation, result);
    });
    return true;
  }

  function unreadOf(files: ListedTranscript[]): FileToRead[] {
    let stored: ReturnType<typeof storedPositions> | undefined;
    function positionOf(path: string): FilePosition | undefined {
      if (ownPositions.has(path)) return ownPositions.get(path);
      stored ??= storedPositions(files.map((file) => file.path));
      const position = stored(path);
      if (isLive) ownPositions.set(path, position);
      return position;
    }
    return files
      .map((file) => ({ ...file, position: positionOf(file.path) }))
      .filter((file) => !isRead(file, file.position));
  }

  function* findUnread(files: ListedTranscript[]): PausableWork<FileToRead[]> {
    const unread: FileToRead[] = [];
    for (let start = 0; start < files.length; start += FILES_IN_A_LOOKUP) {
      unread.push(...unreadOf(files.slice(start, start + FILES_IN_A_LOOKUP)));
      yield;
    }
    return unread;
  }

  /** Marks a file as read, so that it is not tried again until it changes. Returns false if that was not written. */
  function passOver({ path, size, mtimeMs, position }: FileToRead): boolean {
    const state = { offset: 0, mark: '', ...position, size, mtimeMs };
    if (isLive) ownPositions.set(path, state);
    return recorder.batch([], [{ path, state }]) !== undefined;
  }

  /** Returns whether all that could be read is now in the history. */
  async function read(files: ListedTranscript[], scanned: Scanned): Promise<boolean> {
    const unread = await runInSlices(findUnread(files));
    scanned.filesRead ||= unread.length;
    if (unread.length === 0) return true;
    if (isStopped) return false;

    thread ??= startReadingThread(config);
    const bytes = sum(unread.map(({ size }) => size));
    onProgress?.(0, bytes);
    const outcome = await thread.read({ files: unread, isLive }, (batch) => {
      onProgress?.(batch.bytesDone, bytes);
      if (!write(batch, scanned)) void thread?.stop();
    });
    if (outcome === 'done') return true;
    if (outcome === 'stopped') {
      thread = undefined;
      return false;
    }

    // A file that brings the thread down costs only itself.
    const culprit = unread.find(({ path }) => path === outcome.culprit);
    if (!culprit) return false;
    const cause = `its reader ${outcome.cause}`;
    addProblem(scanned.noticed, { reason: 'unreadable_file', count: 1, path: culprit.path, cause });
    const others = files.filter(({ path }) => path !== culprit.path);
    return passOver(culprit) && read(others, scanned);
  }

  return {
    async scan({ files, faults }) {
      const scanned = {
        files: files.length,
        filesRead: 0,
        boots: 0,
        requests: 0,
        known: 0,
        expired: 0,
        noticed: [],
        isComplete: false,
      };
      for (const fault of faults) addProblem(scanned.noticed, fault);
      scanned.isComplete = await read(files, scanned);
      return scanned;
    },
    async stop() {
      isStopped = true;
      await thread?.stop();
    },
  };
}

/** The folders that `--transcripts` stands for. */
export function followedPaths({ transcripts }: Config): string[] {
  if (typeof transcripts === 'string') return transcriptFoldersIn(resolve(transcripts));
  return transcripts ? transcriptFolders() : [];
}

interface FollowOptions extends Omit<ScannerOptions, 'liveSinceMs'> {
  onTrouble: (trouble: Trouble) => void;
}

/** Follows the transcripts as the client writes them. What is older than this call is history only. */
export function followTranscripts(
  config: Config,
  { onTrouble, ...options }: FollowOptions,
): { stop(): Promise<unknown> } {
  const scanner = createScanner(config, { ...options, liveSinceMs: Date.now() });
  const paths = followedPaths(config);
  if (typeof config.transcripts === 'string') {
    for (const problem of transcriptsLeftOut(resolve(config.transcripts), paths))
      onTrouble({ type: 'error', reason: 'watch', message: describeProblem(problem) });
  }
  /** What cannot be read or is skipped comes up at every sweep, and is reported once. */
  const reported = new Set<string>();
  const watch = watchTranscripts(paths, async (listing) => {
    for (const noticed of (await scanner.scan(listing)).noticed) {
      const message = describeProblem(noticed);
      if (noticed.reason === 'vanished_file' || reported.has(message)) continue;
      if (['unreadable_file', 'deep_folder', 'skipped_folder'].includes(noticed.reason))
        reported.add(message);
      onTrouble({ type: 'error', reason: 'watch', message });
    }
  });
  return { stop: () => Promise.all([watch.stop(), scanner.stop()]) };
}
