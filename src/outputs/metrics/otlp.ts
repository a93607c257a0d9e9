import { diag, DiagLogLevel } from '@opentelemetry/api';
import { ExportResultCode, type ExportResult } from '@opentelemetry/core';
import { defaultResource, envDetector, resourceFromAttributes } from '@opentelemetry/resources';
import { MetricReader, type PushMetricExporter } from '@opentelemetry/sdk-metrics';
import { NodeSDK } from '@opentelemetry/sdk-node';
import { messageOf } from '../../base/errors.js';
import { fieldsOf, stringOf } from '../../base/json.js';
import { VERSION } from '../../base/version.js';
import { createDeltas } from './deltas.js';
import { producerOf, type MetricsExport } from './otlp-data.js';
import type { OtlpProtocol } from './otlp-settings.js';
import type { Series } from './series.js';

// Sends series to an OTLP back end through the OpenTelemetry SDK. push.ts decides when.

interface Transport {
  load(): Promise<{ OTLPMetricExporter: new () => PushMetricExporter }>;
  /** Keeps a request under what a Collector takes by default: 20 MiB by HTTP, 4 MiB by gRPC. */
  batchSize: number;
}

const TRANSPORTS: Record<OtlpProtocol, Transport> = {
  'http/json': { load: () => import('@opentelemetry/exporter-metrics-otlp-http'), batchSize: 10_000 },
  'http/protobuf': { load: () => import('@opentelemetry/exporter-metrics-otlp-proto'), batchSize: 10_000 },
  grpc: { load: () => import('@opentelemetry/exporter-metrics-otlp-grpc'), batchSize: 3_000 },
};

/** Collects when it is asked. The periodic reader lets exports pile up on a slow Collector. */
class OnDemandReader extends MetricReader {
  protected onForceFlush = () => Promise.resolve();
  protected onShutdown = () => Promise.resolve();
}

/** What a back end that answered with success says of points that it did not take. */
function rejectionIn([title, json]: unknown[]): string | undefined {
  if (title !== 'Received Partial Success response:') return undefined;
  const { rejectedDataPoints: points, errorMessage } = fieldsOf(JSON.parse(String(json)));
  if (!(Number(points) > 0)) return undefined;
  return `it rejected ${Number(points)} of the points: ${stringOf(errorMessage)?.slice(0, 300) || 'no cause was given'}`;
}

/** The SDK tells of an unreadable certificate, or of points that were rejected, only in its own log. */
function readSdkLog(warn: (message: string) => void, onRejection: (message: string) => void): void {
  let last = '';
  const tell = (...parts: unknown[]) => {
    const rejection = rejectionIn(parts);
    const message = parts.map(messageOf).join(' ');
    if (rejection) onRejection(rejection);
    else if (message !== last) warn(message);
    last = message;
  };
  const ignore = () => undefined;
  diag.setLogger(
    { error: tell, warn: tell, info: ignore, debug: ignore, verbose: ignore },
    { logLevel: DiagLogLevel.WARN, suppressOverrideMessage: true },
  );
}

/** Sends series in as many requests as they need. It rejects if one fails, or if a point is refused. */
type Send = (series: Series[], signal: AbortSignal) => Promise<void>;

export async function openOtlp(
  protocol: OtlpProtocol,
  instanceId: string,
  warn: (message: string) => void,
  temporality: MetricsExport['temporality'] = 'cumulative',
): Promise<Send> {
  let batch: MetricsExport;
  const reader = new OnDemandReader({ metricProducers: [producerOf(() => batch)] });
  const identity = {
    'service.name': 'bootgauge',
    'service.version': VERSION,
    'service.instance.id': instanceId,
  };
  // With this set, the SDK would log to standard output, which under `run` is the client's.
  const { OTEL_LOG_LEVEL: logLevel } = process.env;
  delete process.env.OTEL_LOG_LEVEL;
  const sdk = new NodeSDK({
    resource: defaultResource().merge(resourceFromAttributes(identity)),
    // The other detectors would send the command line, with its paths and tokens.
    resourceDetectors: [envDetector],
    metricReaders: [reader],
    // Left out, each of these starts something: trace and log exporters among them.
    spanProcessors: [],
    logRecordProcessors: [],
    textMapPropagator: null,
  });
  if (logLevel !== undefined) process.env.OTEL_LOG_LEVEL = logLevel;
  const rejections: string[] = [];
  readSdkLog(warn, (message) => rejections.push(message));
  sdk.start();
  const transport = TRANSPORTS[protocol];
  const exporter = new (await transport.load()).OTLPMetricExporter();
  const deltas = temporality === 'delta' ? createDeltas() : undefined;

  return async (current, signal) => {
    const timeMs = Date.now();
    const unsent = deltas?.take(current, timeMs) ?? [...current];
    rejections.length = 0;
    try {
      // With no series there is still one request, which is how `doctor` tries an endpoint.
      do {
        batch = { series: unsent.slice(0, transport.batchSize), timeMs, temporality };
        const { resourceMetrics } = await reader.collect();
        const result = await new Promise<ExportResult>((done) => exporter.export(resourceMetrics, done));
        if (result.code !== ExportResultCode.SUCCESS) throw result.error ?? new Error('no cause was given');
        unsent.splice(0, transport.batchSize);
      } while (unsent.length > 0 && !signal.aborted);
    } finally {
      // A batch with some rejected points is not put back: the rest of it has arrived, and would count twice.
      deltas?.putBack(unsent);
    }
    if (rejections.length > 0) throw new Error(rejections[0]);
  };
}
