// Checks that metrics can be pushed to the OpenTelemetry endpoint, if one is set.
import { InputError } from '../../base/errors.js';
import type { Diagnosis } from '../../model/diagnosis.js';
import { otlpSettings, type OtlpSettings } from '../../outputs/metrics/otlp-settings.js';
import { diagnosesOf } from './diagnosis.js';
import { PROBE_TIMEOUT_MS, probeCause } from './probe.js';

const { ok, note, warn, fail } = diagnosesOf('otlp');

const HINT =
  'check OTEL_EXPORTER_OTLP_ENDPOINT, _HEADERS and _PROTOCOL; ' +
  'a Collector takes HTTP on 4318 and gRPC on 4317, and binds to localhost unless told otherwise';

/** An export with no series tries the address, the protocol and the headers, and stores nothing. */
async function exportNothing({ protocol, host }: OtlpSettings): Promise<Diagnosis[]> {
  // The exporter retries until this timeout, which it reads from the environment alone.
  process.env.OTEL_EXPORTER_OTLP_METRICS_TIMEOUT = String(PROBE_TIMEOUT_MS / 2);
  const warnings: Diagnosis[] = [];
  try {
    const { openOtlp } = await import('../../outputs/metrics/otlp.js');
    const send = await openOtlp(protocol, 'doctor', (message) => warnings.push(warn(message)));
    await send([], AbortSignal.timeout(PROBE_TIMEOUT_MS));
    return [ok(`${host} takes exports as ${protocol}`), ...warnings];
  } catch (error) {
    const { code } = error as { code?: unknown };
    const cause = typeof code === 'number' && code >= 100 ? `HTTP ${code}` : probeCause(error);
    return [fail(`cannot export to ${host} as ${protocol}: ${cause}`, HINT)];
  }
}

export async function checkOtlp(): Promise<Diagnosis[]> {
  const { env } = process;
  let settings;
  try {
    settings = otlpSettings(env);
  } catch (error) {
    if (error instanceof InputError) return [fail(error.message)];
    throw error;
  }
  if (!settings && (env.OTEL_EXPORTER_OTLP_ENDPOINT || env.OTEL_EXPORTER_OTLP_METRICS_ENDPOINT)) {
    return [
      warn(
        'an endpoint is set, but export is off',
        'unset OTEL_SDK_DISABLED, or set OTEL_METRICS_EXPORTER=otlp',
      ),
    ];
  }
  if (!settings) return [ok('no endpoint is set, so nothing is pushed')];
  const isDelta = /^(delta|lowmemory)$/i.test(env.OTEL_EXPORTER_OTLP_METRICS_TEMPORALITY_PREFERENCE ?? '');
  return [
    ...(await exportNothing(settings)),
    ...(isDelta
      ? [note('the shell asks for delta sums; bootgauge sends cumulative ones, as Prometheus needs')]
      : []),
  ];
}
