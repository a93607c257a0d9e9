import { hash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { hostname } from 'node:os';
import { resolve } from 'node:path';
import { startAnalysis } from '../analysis/thread/thread.js';
import type { Log } from '../base/log.js';
import type { Trouble } from '../base/trouble.js';
import type { Config } from '../config/schema.js';
import { createPricing } from '../history/cost/pricing.js';
import { openRecorder } from '../history/recorder.js';
import type { Boot } from '../model/boot.js';
import { startExport } from '../outputs/metrics/export.js';
import { createMetrics } from '../outputs/metrics/metrics.js';
import { checkReportPaths } from '../outputs/report/files.js';
import { startWeb, type Web } from '../outputs/web/server.js';
import { startWatch, watchWarning } from '../sources/bodies/watch.js';
import { isSocks } from '../sources/proxy/outbound.js';
import { startProxy } from '../sources/proxy/proxy.js';
import { warnIfOpen } from '../sources/proxy/token.js';
import { createTroubleLog } from './announce.js';
import { keepHeapsSmall } from './heaps.js';
import { createPageCatchUp } from './page-catch-up.js';
import { createSink } from './sink.js';
import { followedPaths, followTranscripts } from './transcripts.js';

export interface ServiceOptions {
  log: Log;
  /** Whether to open the operations port. */
  web?: boolean;
  /** Has the page say that its data is synthetic. */
  isDemo?: boolean;
  /** The user of a request that names none. */
  user?: string;
  /** `change` says how it differs from its profile's boot before, if there is one. */
  onBoot?: (boot: Boot, change: string | undefined) => void;
}

export interface Service {
  proxyUrl: string;
  webUrl?: string;
  /** Drains open streams, then records and exports what they left. If any of that is lost, the log says so. */
  stop(): Promise<{ isStored: boolean }>;
}

/** Starts every part. If one cannot start, those before it are stopped and its error is thrown. */
export async function startService(config: Config, options: ServiceOptions): Promise<Service> {
  const { log, web: hasWeb = true, isDemo, onBoot } = options;
  checkReportPaths(config);
  keepHeapsSmall();

  const pricing = createPricing(config);
  const metrics = createMetrics(config, pricing);
  const logTrouble = createTroubleLog(log);
  const onTrouble = (trouble: Trouble) => {
    metrics.trouble(trouble);
    logTrouble(trouble);
  };

  // The parts stop in the order that data flows through them, so that each has had its last input by then.
  const stops: (() => unknown)[] = [];
  let web: Web | undefined;
  let isStored = true;
  let stopped: ReturnType<Service['stop']> | undefined;
  const stopAll = async () => {
    for (const stop of stops) await stop();
    await web?.stop();
    return { isStored };
  };

  try {
    const recorder = openRecorder(config, onTrouble);
    // This does not go through onTrouble, which would hold it back as a repeat of the store's earlier fault.
    const sayLoss = (message: string) => log.error(message, { event: 'error', reason: 'store' });
    stops.unshift(() => {
      isStored = recorder.close(sayLoss);
    });
    recorder.priceStoredUse(config);
    metrics.restore(recorder.latest(config.maxProfiles));

    const instanceId = instanceIdOf(config, hasWeb);
    const { scrape, stop: stopExport } = startExport(metrics, { log, instanceId, config, isGuest: !hasWeb });
    stops.unshift(stopExport);

    const onStored = (boot: Boot) => web?.announce(boot);
    const sink = createSink(config, { log, pricing, metrics, recorder, onTrouble, onStored, onBoot });
    stops.unshift(sink.flush);
    const analysis = startAnalysis(config, sink.take);
    stops.unshift(() => analysis.stop());

    const proxy = await startProxy(config, { analysis, onTrouble, user: options.user });
    stops.unshift(() => proxy.stop());
    keepHeapsSmall();
    warnIfOpen(log, config);
    if (process.env.NODE_TLS_REJECT_UNAUTHORIZED === '0')
      log.warn("NODE_TLS_REJECT_UNAUTHORIZED is 0, so the upstream's certificate is not checked");
    if (isSocks(process.env.all_proxy || process.env.ALL_PROXY))
      log.warn('ALL_PROXY names a SOCKS proxy, which bootgauge passes over, as Claude Code does');

    const isReady = () => stopped === undefined && analysis.isReady();
    const listeners = { onRecorded: sink.publish, onTrouble };
    // A catch-up reads transcripts before the page answers, and announces none of it as news. So it is off while
    // the transcripts are followed: it could take a new boot first, which would then never be announced.
    const catchUp = config.transcripts === false ? createPageCatchUp(config, listeners) : undefined;
    if (catchUp) stops.unshift(catchUp.stop);
    const webParts = { scrape, isReady, catchUp: catchUp?.run, proxyUrl: proxy.url, log, isDemo };
    if (hasWeb) web = await startWeb(config, webParts);

    if (config.transcripts !== false) {
      const follower = followTranscripts(config, { recorder, pricing, ...listeners });
      stops.unshift(() => follower.stop());
      const paths = followedPaths(config);
      if (!paths.some((path) => existsSync(path)))
        log.warn(`there is no ${paths.join(' or ')} yet; it will be followed once it is there`, {
          event: 'transcripts',
        });
    }

    if (config.watch !== null) {
      const hasSource = (sourceKey: string) => recorder.hasSource(sourceKey);
      const watch = startWatch(config.watch, { analysis, hasSource, onTrouble, limits: config });
      stops.unshift(() => watch.stop());
      log.warn(watchWarning(config.watch), { event: 'watch' });
    }
    return {
      proxyUrl: proxy.url,
      webUrl: web?.url,
      stop() {
        stopped ??= stopAll();
        return stopped;
      },
    };
  } catch (error) {
    await stopAll();
    throw error;
  }
}

/**
 * The id under which metrics are exported. It stays the same after a restart, and differs between two services of one
 * host: were they to share it, each one's counters would look like resets of the other's. The private proxy of
 * `bootgauge run` is never restarted, so its process id will do.
 */
export function instanceIdOf({ port, dataDir }: Config, isShared: boolean): string {
  if (!isShared) return `${hostname()}:run-${process.pid}`;
  return `${hostname()}:${port === 0 ? hash('sha256', resolve(dataDir)).slice(0, 8) : port}`;
}
