import { messageOf } from '../base/errors.js';
import type { Log } from '../base/log.js';
import type { Trouble } from '../base/trouble.js';
import type { Config } from '../config/schema.js';
import type { Pricing } from '../history/cost/pricing.js';
import { diffWithTrims } from '../history/queries/trims.js';
import type { PricedObservation, Recorder } from '../history/recorder.js';
import { readTrims } from '../history/trims.js';
import type { Boot } from '../model/boot.js';
import type { BootObservation, Observation, RequestObservation } from '../model/observation.js';
import { MAIN_AGENT } from '../model/profile.js';
import type { Metrics } from '../outputs/metrics/metrics.js';
import { diffSummary } from '../outputs/report/diff.js';
import { writeReports } from '../outputs/report/files.js';
import { undeferredWarning } from '../outputs/report/undeferred.js';
import { logBoot } from './announce.js';

export interface SinkParts {
  log: Log;
  pricing: Pricing;
  metrics: Metrics;
  recorder: Recorder;
  onTrouble: (trouble: Trouble) => void;
  /** Hears of each boot that is news. Of old ones, which come by the thousand, it hears of one now and then. */
  onStored: (boot: Boot) => void;
  onBoot?: (boot: Boot, change: string | undefined) => void;
}

/** Takes observations to the history, the reports, the metrics and the log. It never throws. */
export interface Sink {
  take: (observation: Observation) => void;
  /** For what its source has already written to the history, and found to be new. */
  publish: (entry: PricedObservation) => void;
  /** Writes the report that is waiting, if one is. */
  flush: () => void;
}

/** This many boots in a row each get a report at once. After that, the latest gets one at each interval. */
const REPORT_BURST = 10;
const REPORT_INTERVAL_MS = 500;
const PAST_INTERVAL_MS = 1000;

function createReporter(config: Config, onTrouble: SinkParts['onTrouble']) {
  let reportedId: string | undefined;
  let waiting: Boot | undefined;
  let recentReports = 0;
  let timer: NodeJS.Timeout | undefined;

  function flush(): void {
    const boot = waiting;
    waiting = undefined;
    if (!boot) return;
    recentReports++;
    timer ??= setInterval(allowAnother, REPORT_INTERVAL_MS).unref();
    try {
      writeReports(boot, config);
      reportedId = boot.id;
    } catch (error) {
      onTrouble({ type: 'error', reason: 'report', message: messageOf(error) });
    }
  }

  function allowAnother(): void {
    recentReports--;
    flush();
    if (recentReports > 0) return;
    clearInterval(timer);
    timer = undefined;
  }

  function report(boot: Boot): void {
    const isDone = config.once && reportedId !== undefined && reportedId !== boot.id;
    if (boot.profile.agent !== MAIN_AGENT || isDone) return;
    waiting = boot;
    if (recentReports < REPORT_BURST) flush();
  }
  return { report, flush };
}

export function createSink(config: Config, parts: SinkParts): Sink {
  const { log, pricing, metrics, recorder, onTrouble, onStored, onBoot } = parts;
  const { report, flush } = createReporter(config, onTrouble);
  let hasWarned = false;
  let pastTimer: NodeJS.Timeout | undefined;

  function announcePast(boot: Boot): void {
    pastTimer ??= setTimeout(() => {
      pastTimer = undefined;
      onStored(boot);
    }, PAST_INTERVAL_MS).unref();
  }

  /** A boot that another source has counted still shows in the gauges and the report. */
  function publishBoot(observation: BootObservation, isNew: boolean): void {
    metrics.boot(isNew ? observation : { ...observation, retry: true });
    if (observation.isPast) announcePast(observation.boot);
    else announce(observation, isNew);
  }

  function announce(observation: BootObservation, isNew: boolean): void {
    const previous = recorder.previous(observation.boot);
    const change =
      previous && diffSummary(diffWithTrims(previous, observation.boot, readTrims(config.dataDir)));
    report(observation.boot);
    if (isNew) logBoot(log, observation, change);
    onStored(observation.boot);
    onBoot?.(observation.boot, change);

    const warning = hasWarned ? undefined : undeferredWarning(observation.boot, pricing);
    if (warning) log.warn(warning, { event: 'undeferred' });
    hasWarned ||= warning !== undefined;
  }

  // The history comes first, so that a boot which anyone has been told of survives a kill.
  function record(given: BootObservation | RequestObservation): void {
    const observation = recorder.withDistinctProject(given);
    if (observation.type === 'boot') publishBoot(observation, recorder.boot(observation));
    else {
      const cost = pricing.requestCost(observation);
      if (recorder.request(observation, cost)) metrics.request(observation, cost);
    }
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
      guarded(observation.type, () =>
        observation.type === 'boot' || observation.type === 'request'
          ? record(observation)
          : onTrouble(observation),
      ),
    publish: ({ observation, cost = null }) =>
      guarded(observation.type, () =>
        observation.type === 'boot' ? publishBoot(observation, true) : metrics.request(observation, cost),
      ),
    flush,
  };
}
