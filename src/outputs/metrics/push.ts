import { codeOf, messageOf } from '../../base/errors.js';
import type { Log } from '../../base/log.js';
import type { Config } from '../../config/schema.js';
import type { Metrics } from './metrics.js';
import type { OtlpSettings } from './otlp-settings.js';

/** Half of the ten seconds that Docker gives between SIGTERM and SIGKILL. */
const FLUSH_TIMEOUT_MS = 5000;
/** The most causes of failure to log in one outage. A back end's own words may differ at each export. */
const MAX_CAUSES_LOGGED = 5;

async function within(timeoutMs: number, work: (signal: AbortSignal) => Promise<void>): Promise<void> {
  const abort = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error(`no answer in ${timeoutMs} ms`)), timeoutMs).unref();
  });
  try {
    await Promise.race([work(abort.signal), late]);
  } finally {
    clearTimeout(timer);
    abort.abort();
  }
}

function causeOf(error: unknown): string {
  const { code } = error as { code?: unknown };
  if (typeof code === 'number' && code >= 100) return `HTTP ${code} ${messageOf(error)}`.trim();
  // A refusal at each of a name's addresses has a code and no message.
  return messageOf(error) || (codeOf(error) ?? 'unknown');
}

/**
 * Pushes at once, then at each interval, and at the stop. Nothing is queued: the first export
 * after an outage makes up for all that failed.
 */
export function startPush(
  metrics: Metrics,
  { protocol, host, intervalMs, timeoutMs }: OtlpSettings,
  { log, instanceId, temporality }: { log: Log; instanceId: string; temporality: Config['otlpTemporality'] },
): () => Promise<void> {
  // The SDK is slow to load, and the proxy should not wait for it.
  const opened = import('./otlp.js').then(({ openOtlp }) =>
    openOtlp(protocol, instanceId, (message) => log.warn(`OpenTelemetry: ${message}`), temporality),
  );
  /** The causes of failure since the last success, without their numbers. */
  const loggedCauses = new Set<string>();
  let isBusy = false;

  async function push(limitMs: number): Promise<void> {
    try {
      const send = await opened;
      await within(limitMs, (signal) => send(metrics.collect(), signal));
      metrics.exported('success');
      if (loggedCauses.size > 0)
        log.info(`OTLP export to ${host} works again`, { event: 'export_recovered' });
      loggedCauses.clear();
    } catch (error) {
      metrics.exported('failure');
      const cause = causeOf(error);
      const kind = cause.replace(/\d+/g, '');
      if (loggedCauses.has(kind) || loggedCauses.size >= MAX_CAUSES_LOGGED) return;
      loggedCauses.add(kind);
      log.warn(`cannot export to ${host}: ${cause}`, { event: 'export_failed' });
    }
  }

  function pushUnlessBusy(): void {
    if (isBusy) return;
    isBusy = true;
    void push(timeoutMs).finally(() => (isBusy = false));
  }

  log.info(`Pushing OTLP (${protocol}) to ${host} every ${intervalMs / 1000} s`, { otlp_host: host });
  const timer = setInterval(pushUnlessBusy, intervalMs).unref();
  pushUnlessBusy();

  return () => {
    clearInterval(timer);
    // An export that is under way may be stuck, and lacks the last requests: do not wait for it.
    return push(Math.min(timeoutMs, FLUSH_TIMEOUT_MS));
  };
}
