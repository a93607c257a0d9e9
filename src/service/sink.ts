import { messageOf } from '../base/errors.js';
import type { Log } from '../base/log.js';
import type { Trouble } from '../base/trouble.js';
import type { Config } from '../config/schema.js';
import type { Pricing } from '../history/cost/pricing.js';
import type { Recorder } from '../history/recorder.js';
import type { Boot } from '../model/boot.js';
import type { BootSeen, Observation, RequestSeen } from '../model/observation.js';
import { MAIN_AGENT } from '../model/profile.js';
import type { Metrics } from '../outputs/metrics/metrics.js';
import { writeReports } from '../outputs/report/files.js';
import { undeferredWarning } from '../outputs/report/undeferred.js';
import { logBoot } from './announce.js';

export interface SinkParts {
  log: Log;
  pricing: Pricing;
  metrics: Metrics;
  recorder: Recorder;
  onTrouble: (trouble: Trouble) => void;
  onBoot: (boot: Boot, previous: Boot | undefined) => void;
}

/** Takes each observation to the history, the reports, the metrics and the log. It never throws. */
export function createSink(config: Config, parts: SinkParts): (observation: Observation) => void {
  const { log, pricing, metrics, recorder, onTrouble, onBoot } = parts;
  let reportedId: string | undefined;
  let hasWarned = false;

  function report(boot: Boot): void {
    const isDone = config.once && reportedId !== undefined && reportedId !== boot.id;
    if (boot.profile.agent !== MAIN_AGENT || isDone) return;
    try {
      writeReports(boot, config);
      reportedId = boot.id;
    } catch (error) {
      onTrouble({ type: 'error', reason: 'report', message: messageOf(error) });
    }
  }

  // The history comes first, so that a boot which anyone has been told of survives a kill.
  function takeBoot(seen: BootSeen): void {
    const previous = recorder.previous(seen.boot);
    recorder.boot(seen);
    report(seen.boot);
    metrics.boot(seen);
    logBoot(log, seen.boot, previous, seen.retry);
    onBoot(seen.boot, previous);

    const warning = hasWarned ? undefined : undeferredWarning(seen.boot, pricing);
    if (warning) log.warn(warning, { event: 'undeferred' });
    hasWarned ||= warning !== undefined;
  }

  function takeRequest(seen: RequestSeen): void {
    const cost = pricing.requestCost(seen);
    recorder.request(seen, cost);
    metrics.request(seen, cost);
  }

  return (observation) => {
    try {
      if (observation.type === 'boot') takeBoot(observation);
      else if (observation.type === 'request') takeRequest(observation);
      else onTrouble(observation);
    } catch (error) {
      const message = `cannot record a ${observation.type}: ${messageOf(error)}`;
      onTrouble({ type: 'error', reason: 'analysis', message });
    }
  };
}
