import { ValueType } from '@opentelemetry/api';
import { millisToHrTime } from '@opentelemetry/core';
import type { Resource } from '@opentelemetry/resources';
import {
  AggregationTemporality,
  DataPointType,
  type MetricData,
  type ResourceMetrics,
} from '@opentelemetry/sdk-metrics';
import { VERSION } from '../../base/version.js';
import { METRICS, type MetricName } from './catalogue.js';
import { familiesOf, type Series } from './series.js';

const POINT_TYPES = {
  gauge: { dataPointType: DataPointType.GAUGE },
  counter: { dataPointType: DataPointType.SUM, isMonotonic: true },
  histogram: { dataPointType: DataPointType.HISTOGRAM },
};

function metricData(name: MetricName, family: Series[], timeMs: number): MetricData {
  const { type, unit, help } = METRICS[name];
  const endTime = millisToHrTime(timeMs);
  return {
    ...POINT_TYPES[type],
    descriptor: { name, description: help, unit, valueType: ValueType.DOUBLE },
    // Whatever the environment prefers: it is often set up for Claude Code, which sends deltas.
    aggregationTemporality: AggregationTemporality.CUMULATIVE,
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
 * Series in the SDK's form. The SDK's own instruments are not used:
 * they never forget a set of labels, so a component that has left the boot would stay for ever.
 */
export function resourceMetricsOf(series: Series[], resource: Resource, timeMs: number): ResourceMetrics {
  const metrics = familiesOf(series).map(([name, family]) => metricData(name, family, timeMs));
  return {
    resource,
    scopeMetrics: [{ scope: { name: 'bootgauge', version: VERSION }, metrics }],
  };
}
