import { ValueType } from '@opentelemetry/api';
import { millisToHrTime } from '@opentelemetry/core';
import { emptyResource } from '@opentelemetry/resources';
import {
  AggregationTemporality,
  DataPointType,
  type MetricData,
  type MetricProducer,
} from '@opentelemetry/sdk-metrics';
import { VERSION } from '../../base/version.js';
import type { Config } from '../../config/schema.js';
import { METRICS, type MetricName } from './catalogue.js';
import { familiesOf, type Series } from './series.js';

/** The series of one request to the back end. */
export interface MetricsExport {
  series: Series[];
  timeMs: number;
  temporality: Config['otlpTemporality'];
}

const TEMPORALITIES = { cumulative: AggregationTemporality.CUMULATIVE, delta: AggregationTemporality.DELTA };

const POINT_TYPES = {
  gauge: { dataPointType: DataPointType.GAUGE },
  counter: { dataPointType: DataPointType.SUM, isMonotonic: true },
  histogram: { dataPointType: DataPointType.HISTOGRAM },
};

function metricData(name: MetricName, family: Series[], { timeMs, temporality }: MetricsExport): MetricData {
  const { type, unit, help } = METRICS[name];
  const endTime = millisToHrTime(timeMs);
  return {
    ...POINT_TYPES[type],
    descriptor: { name, description: help, unit, valueType: ValueType.DOUBLE },
    // Our own setting, and not the environment's: that is often set up for Claude Code, which sends deltas.
    aggregationTemporality: TEMPORALITIES[temporality],
    dataPoints: family.map(({ labels, value, startMs }) => ({
      attributes: labels,
      value,
      // 0 is "none". A gauge must have none: Prometheus can turn a start time into a sample of 0.
      startTime: millisToHrTime(startMs ?? 0),
      endTime,
    })),
  } as MetricData;
}

/**
 * Gives our series to the SDK's reader. The SDK's own instruments are not used: they never forget a set of
 * labels, so a component that has left the boot would stay for ever.
 */
export const producerOf = (nextBatch: () => MetricsExport): MetricProducer => ({
  collect() {
    const batch = nextBatch();
    const metrics = familiesOf(batch.series).map(([name, family]) => metricData(name, family, batch));
    const scopeMetrics = [{ scope: { name: 'bootgauge', version: VERSION }, metrics }];
    // The reader puts the SDK's resource in place of this one.
    return Promise.resolve({ resourceMetrics: { resource: emptyResource(), scopeMetrics }, errors: [] });
  },
});
