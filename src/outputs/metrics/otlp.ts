import { diag, DiagLogLevel } from '@opentelemetry/api';
import { ExportResultCode, type ExportResult } from '@opentelemetry/core';
import { defaultResource, envDetector, resourceFromAttributes } from '@opentelemetry/resources';
import { MetricReader, type PushMetricExporter } from '@opentelemetry/sdk-metrics';
import { NodeSDK } from '@opentelemetry/sdk-node';
import { messageOf } from '../../base/errors.js';
import { VERSION } from '../../base/version.js';
import { resourceMetricsOf } from './otlp-data.js';
import type { Protocol } from './otlp-settings.js';
import type { Series } from './series.js';

interface Transport {
  load(): Promise<{ OTLPMetricExporter: new () => PushMetricExporter }>;
  /** Keeps a request under what a Collector takes by default: 20 MiB by HTTP, 4 MiB by gRPC. */
  batchSize: number;
}

const TRANSPORTS: Record<Protocol, Transport> = {
  'http/json': { load: () => import('@opentelemetry/exporter-metrics-otlp-http'), batchSize: 10_000 },
  'http/protobuf': { load: () => import('@opentelemetry/exporter-metrics-otlp-proto'), batchSize: 10_000 },
  grpc: { load: () => import('@opentelemetry/exporter-metrics-otlp-grpc'), batchSize: 3_000 },
};

/** Collects when it is asked. The periodic reader lets exports pile up on a slow Collector. */
class OnDemandReader extends MetricReader {
  protected onForceFlush = () => Promise.resolve();
  protected onShutdown = () => Promise.resolve();
}

/** The SDK tells of an unreadable certificate, or of points that were rejected, only here. */
function forwardWarnings(warn: (message: string) => void): void {
  let last = '';
  const tell = (...parts: unknown[]) => {
    const message = parts.map(messageOf).join(' ');
    if (message !== last) warn(message);
    last = message;
  };
  const ignore = () => undefined;
  diag.setLogger(
    { error: tell, warn: tell, info: ignore, debug: ignore, verbose: ignore },
    { logLevel: DiagLogLevel.WARN, suppressOverrideMessage: true },
  );
}

/** Sends series in as many requests as they need. It rejects at the first that fails. */
type Send = (series: Series[], signal: AbortSignal) => Promise<void>;

export async function openOtlp(
  protocol: Protocol,
  instanceId: string,
  warn: (message: string) => void,
): Promise<Send> {
  const reader = new OnDemandReader();
  const identity = {
    'service.name': 'bootgauge',
    'service.version': VERSION,
    'service.instance.id': instanceId,
  };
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
  forwardWarnings(warn);
  sdk.start();
  const { resource } = (await reader.collect()).resourceMetrics;
  const transport = TRANSPORTS[protocol];
  const exporter = new (await transport.load()).OTLPMetricExporter();

  return async (series, signal) => {
    const timeMs = Date.now();
    // With no series there is still one request, which is how `doctor` tries an endpoint.
    for (let from = 0; from < (series.length || 1) && !signal.aborted; from += transport.batchSize) {
      const batch = resourceMetricsOf(series.slice(from, from + transport.batchSize), resource, timeMs);
      const result = await new Promise<ExportResult>((done) => exporter.export(batch, done));
      if (result.code !== ExportResultCode.SUCCESS) throw result.error ?? new Error('no cause was given');
    }
  };
}
