import { messageOf } from '../base/errors.js';
import type { Log } from '../base/log.js';
import type { Trouble } from '../base/trouble.js';
import type { Config } from '../config/schema.js';
import type { Pricing } from '../history/cost/pricing.js';
import { diffWithTrims } from '../history/queries/trims.js';
import type { Recorder, WriteResult } from '../history/recorder.js';
import type { MergedBoot } from '../history/store/write-boot.js';
import { readTrims } from '../history/trims.js';
import type { Boot } from '../model/boot.js';
import type { BootObservation, Observation, RequestObservation } from '../model/observation.js';
import type { Metrics } from '../outputs/metrics/metrics.js';
import { diffSummary } from '../outputs/report/diff.js';
import { undeferredWarning } from '../outputs/report/undeferred.js';
import { logBoot } from './announce.js';
import { createReporter } from './reporter.js';

export interface SinkOptions {
  log: Log;
  pricing: Pricing;
  metrics: Metrics;
  recorder: Recorder;
  onTrouble: (trouble: Trouble) => void;
  /** Hears of each boot that has just happened. Past ones come by the thousand, so it hears of one a second. */
  onStored: (boot: Boot) => void;
  onBoot?: (boot: Boot, change: string | undefined) => void;
}

/** Takes observations to the history, the reports, the metrics and the log. It never throws. */
export interface Sink {
  take: (observation: Observation) => void;
  /** The same, for an observation that its source has already written to the history. */
  publish: (observation: BootObservation | RequestObservation, result: WriteResult) => void;
  /** Writes the report that is waiting, if one is. */
  flush: () => void;
}

const PAST_INTERVAL_MS = 1000;

export function createSink(config: Config, options: SinkOptions): Sink {
  const { log, pricing, metrics, recorder, onTrouble, onStored, onBoot } = options;
  const { report, flush } = createReporter(config, onTrouble);
  let hasWarned = false;
  let pastTimer: NodeJS.Timeout | undefined;

  function announcePast(boot: Boot): void {
    pastTimer ??= setTimeout(() => {
      pastTimer = undefined;
      onStored(boot);
    }, PAST_INTERVAL_MS).unref();
  }

  /** What is shown is the boot as the history has it, which another source may have made fuller. */
  function publishBoot(given: BootObservation, { wasCounted, isRevised, stored }: MergedBoot): void {
    // A transcript that is read on reports its boot again, and does not know that it has done so before.
    const revised = isRevised && (given.revised ?? given.source === 'transcript');
    const observation = { ...given, ...stored, retry: wasCounted, revised: revised || undefined };
    metrics.boot(observation);
    if (observation.isPast) announcePast(observation.boot);
    else announce(observation, !wasCounted || revised || (isRevised && given.retry));
  }

  function announce(observation: BootObservation, isNews: boolean): void {
    const previous = recorder.previous(observation.boot);
    const change =
      previous && diffSummary(diffWithTrims(previous, observation.boot, readTrims(config.dataDir)));
    report(observation.boot);
    if (isNews) logBoot(log, observation, change);
    onStored(observation.boot);
    onBoot?.(observation.boot, change);

    const warning = hasWarned ? undefined : undeferredWarning(observation.boot, pricing);
    if (warning) log.warn(warning, { event: 'undeferred' });
    hasWarned ||= warning !== undefined;
  }

  function publish(observation: BootObservation | RequestObservation, result: WriteResult): void {
    if (observation.type === 'boot' && result.type === 'boot') publishBoot(observation, result);
    if (observation.type === 'request' && result.type === 'request') metrics.request(observation, result);
  }

  // The history comes first, so that a boot which anyone has been told of survives a kill.
  function record(given: BootObservation | RequestObservation): void {
    const observation = recorder.withDistinctProject(given);
    const cost = observation.type === 'request' ? pricing.requestCost(observation) : null;
    publish(observation, recorder.write({ observation, cost }));
  }

  function guarded(type: string, work: () => void): void {
    try {
      work();
    } catch (error) {
      onTrouble({
        type: 'error',
        reason: 'analysis',
        message: `cannot record a ${type}: ${messageOf(error)}`,
      });
    }
  }

  return {
    take: (observation) =>
      guarded(observation.type, () => {
        if (observation.type === 'boot' || observation.type === 'request') record(observation);
        else onTrouble(observation);
      }),
    publish(observation, result) {
      // A file that is read again repeats its boots, which are not announced twice.
      const isRepeat =
        result.type === 'boot' &&
        !result.isNew &&
        !result.isRevised &&
        (result.wasCounted || observation.isPast);
      if (!isRepeat) guarded(observation.type, () => publish(observation, result));
    },
    flush,
  };
}
