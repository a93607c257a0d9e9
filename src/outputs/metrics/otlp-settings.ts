import { InputError } from '../../base/errors.js';

const PROTOCOLS = ['http/json', 'http/protobuf', 'grpc'] as const;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export type OtlpProtocol = (typeof PROTOCOLS)[number];

/** What the exporters do not read from the environment themselves, or would get wrong in silence. */
export interface OtlpSettings {
  protocol: OtlpProtocol;
  /** Host and port alone: the rest of an endpoint may hold a credential. */
  host: string;
  intervalMs: number;
  timeoutMs: number;
}

interface OtelVariable {
  name: string;
  value: string;
}

function refuse({ name, value }: OtelVariable, expected: string): never {
  throw new InputError(`${name} must be ${expected} (got ${JSON.stringify(value)})`);
}

/** An exporter that is given a bad endpoint falls back to localhost without a word. */
function hostOf({ name, value }: OtelVariable, protocol: OtlpProtocol): string {
  const isGrpc = protocol === 'grpc';
  const written = isGrpc && !value.includes('://') ? `https://${value}` : value;
  const url = URL.canParse(written) ? new URL(written) : undefined;
  if (url && ['http:', 'https:'].includes(url.protocol)) return url.host;
  if (isGrpc && url?.protocol === 'unix:') return url.pathname;
  throw new InputError(
    `${name} must be an http:// or https:// URL, such as http://localhost:${isGrpc ? 4317 : 4318}`,
  );
}

function protocolOf(variable?: OtelVariable): OtlpProtocol {
  if (!variable) return 'http/json';
  const wanted = variable.value.toLowerCase();
  return PROTOCOLS.find((known) => known === wanted) ?? refuse(variable, PROTOCOLS.join(' or '));
}

function millisecondsOf(variable: OtelVariable | undefined, fallback: number): number {
  if (!variable) return fallback;
  const number = Number(variable.value);
  return number > 0 ? Math.min(number, LONGEST_TIMER_MS) : refuse(variable, 'milliseconds, more than 0');
}

/** Null when nothing is to be pushed. */
export function otlpSettings(env: NodeJS.ProcessEnv): OtlpSettings | null {
  const first = (...names: string[]) =>
    names.map((name) => ({ name, value: env[name]?.trim() ?? '' })).find(({ value }) => value !== '');
  const ofExporter = (key: string) => first(`OTEL_EXPORTER_OTLP_METRICS_${key}`, `OTEL_EXPORTER_OTLP_${key}`);

  const endpoint = ofExporter('ENDPOINT');
  const exporters = (first('OTEL_METRICS_EXPORTER')?.value ?? 'otlp').toLowerCase().split(/\s*,\s*/);
  const isDisabled = first('OTEL_SDK_DISABLED')?.value.toLowerCase() === 'true';
  if (!endpoint || isDisabled || exporters.includes('none') || !exporters.includes('otlp')) return null;

  const protocol = protocolOf(ofExporter('PROTOCOL'));
  const intervalMs = millisecondsOf(first('OTEL_METRIC_EXPORT_INTERVAL'), 60_000);
  const timeout = first('OTEL_METRIC_EXPORT_TIMEOUT');
  // The standard gives a timeout of 0 the meaning of no limit.
  const timeoutMs = timeout?.value === '0' ? LONGEST_TIMER_MS : millisecondsOf(timeout, 30_000);
  return { protocol, host: hostOf(endpoint, protocol), intervalMs, timeoutMs };
}
