import { resolve } from 'node:path';
import { sum } from '../base/sums.js';
import type { Trouble } from '../base/trouble.js';
import type { Config } from '../config/schema.js';
import type { Pricing } from '../history/cost/pricing.js';
import type { PricedObservation, Recorder } from '../history/recorder.js';
import type { FilePosition, TranscriptObservation } from '../sources/transcripts/file.js';
import { transcriptFolders, transcriptFolderIn } from '../client/folders.js';
import {
  inOrderOfStart,
  isRead,
  type ListedTranscript,
  type TranscriptListing,
} from '../sources/transcripts/folders.js';
import { addProblem, describeProblem } from '../sources/transcripts/notices.js';
import type { Scanned } from '../sources/transcripts/scanned.js';
import { startReadingThread, type ReadingBatch, type Job } from '../sources/transcripts/thread.js';
import { watchTranscripts } from '../sources/transcripts/watch.js';

export interface ScannerParts {
  recorder: Recorder;
  pricing: Pricing;
  /** Hears of what the history did not have, once it is written. */
  onRecorded?: (entry: PricedObservation) => void;
  onProgress?: (bytesDone: number, bytes: number) => void;
  /** Given by a follower: what happened from this time on is news, and not only history. */
  liveSinceMs?: number;
}

export interface Scanner {
  /** Reads what is new in these files into the history. One scan at a time. */
  scan(listing: TranscriptListing): Promise<Scanned>;
  /** Ends a scan that is under way. What it has not written is read by the next. */
  stop(): Promise<unknown>;
}

export function createScanner(config: Config, parts: ScannerParts): Scanner {
  const { recorder, pricing, onRecorded, onProgress, liveSinceMs } = parts;
  const isLive = liveSinceMs !== undefined;
  // A follower's first reply should not wait for the thread to load.
  let thread = isLive ? startReadingThread(config, isLive) : undefined;
  let isStopped = false;
  /** A follower goes by its own reading, so that what another command has read first still reaches the metrics. */
  const reached = new Map<string, FilePosition | undefined>();

  const storedPositions = () => recorder.positions() as (path: string) => FilePosition | undefined;

  function entryOf(given: TranscriptObservation): PricedObservation {
    // The history places what it writes. Only a listener needs that done beforehand.
    const observation = onRecorded ? recorder.withDistinctProject(given) : given;
    observation.isPast = !(
      Date.parse(observation.type === 'boot' ? observation.boot.time : observation.time) >=
      (liveSinceMs ?? Infinity)
    );
    return observation.type === 'boot'
      ? { observation }
      : { observation, cost: pricing.requestCost(observation) };
  }

  function write(batch: ReadingBatch, jobs: Job[], scanned: Scanned): boolean {
    const finished = batch.finished.flatMap(({ job, position, rests }) => {
      const { path = '', position: from } = jobs[job] ?? {};
      return position ? { path, state: position, from, rests } : [];
    });
    // Where another scan has moved on in the same file, it has added the same rests.
    const rests = finished.flatMap((file) =>
      file.rests.length > 0 && storedPositions()(file.path)?.offset === file.from?.offset ? file.rests : [],
    );
    const entries = [...batch.observations, ...rests].map(entryOf);
    const areNew = recorder.batch(
      entries,
      finished.map(({ path, state }) => ({ path, state })),
    );
    if (!areNew) return false;

    for (const { path, state } of finished) if (reached.has(path)) reached.set(path, state);
    for (const one of batch.noticed) addProblem(scanned.noticed, one);
    entries.forEach((entry, index) => {
      const { observation } = entry;
      if (areNew[index]) onRecorded?.(entry);
      if (observation.type === 'boot') scanned.boots += Number(areNew[index] && !observation.retry);
      else if (!observation.isRest) scanned[areNew[index] ? 'requests' : 'known']++;
    });
    return true;
  }

  function jobsFor(files: ListedTranscript[]): (Job & ListedTranscript)[] {
    let stored: ReturnType<typeof storedPositions> | undefined;
    const jobs = files.map((file) => {
      const position = reached.has(file.path)
        ? reached.get(file.path)
        : (stored ??= storedPositions())(file.path);
      if (isLive) reached.set(file.path, position);
      return { ...file, position };
    });
    const unread = jobs.filter((job) => !isRead(job, job.position));
    // The thread loads its tokenizer while the files are put in order.
    if (unread.length > 0 && !isStopped) thread ??= startReadingThread(config, isLive);
    return inOrderOfStart(unread);
  }

  async function read(files: ListedTranscript[], scanned: Scanned): Promise<boolean> {
    const jobs = jobsFor(files);
    scanned.filesRead ||= jobs.length;
    if (jobs.length === 0 || !thread || isStopped) return jobs.length === 0;
    const bytes = sum(jobs.map(({ size }) => size));
    onProgress?.(0, bytes);
    const interruption = await thread.run(jobs, (batch) => {
      onProgress?.(batch.bytesDone, bytes);
      return write(batch, jobs, scanned);
    });
    if (!interruption) return true;
    thread = undefined;
    if (interruption === 'stopped') return false;

    // A file that brings the thread down costs only itself, and is not tried again until it changes.
    const job = jobs[interruption.job];
    if (!job) return false;
    const { path, size, mtimeMs, position } = job;
    addProblem(scanned.noticed, { reason: 'unreadable_file', count: 1, path, cause: interruption.cause });
    const state = { offset: 0, mark: '', ...position, size, mtimeMs };
    if (reached.has(path)) reached.set(path, state);
    const others = files.filter((file) => file.path !== path);
    return recorder.batch([], [{ path, state }]) !== undefined && read(others, scanned);
  }

  return {
    async scan({ files, faults }) {
      const scanned = {
        files: files.length,
        filesRead: 0,
        boots: 0,
        requests: 0,
        known: 0,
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
export const followedPaths = ({ transcripts }: Config): string[] =>
  typeof transcripts === 'string'
    ? [transcriptFolderIn(resolve(transcripts))]
    : transcripts
      ? transcriptFolders()
      : [];

/** Follows the transcripts as the client writes them. What is older than this call is history only. */
export function followTranscripts(
  config: Config,
  { onTrouble, ...parts }: Omit<ScannerParts, 'liveSinceMs'> & { onTrouble: (trouble: Trouble) => void },
): { stop(): Promise<unknown> } {
  const scanner = createScanner(config, { ...parts, liveSinceMs: Date.now() });
  /** A file that cannot be read is tried at every sweep, and reported once. */
  const reported = new Set<string>();
  const watch = watchTranscripts(followedPaths(config), async (listing) => {
    for (const noticed of (await scanner.scan(listing)).noticed) {
      const message = describeProblem(noticed);
      if (noticed.reason === 'unreadable_file' && reported.size === reported.add(message).size) continue;
      if (noticed.reason !== 'vanished_file') onTrouble({ type: 'error', reason: 'watch', message });
    }
  });
  return { stop: () => Promise.all([watch.stop(), scanner.stop()]) };
}
