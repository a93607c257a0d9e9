import assert from 'node:assert/strict';
import { InputError } from '../../../src/base/errors.js';
import { otlpSettings } from '../../../src/outputs/metrics/otlp-settings.js';

const ENDPOINT = { OTEL_EXPORTER_OTLP_ENDPOINT: 'http://name:secret@localhost:4318/a?key=secret' };

describe('the OTEL_* variables', () => {
  it('default to JSON over HTTP once a minute, and show no credential', () => {
    assert.deepEqual(otlpSettings(ENDPOINT), {
      protocol: 'http/json',
      host: 'localhost:4318',
      intervalMs: 60_000,
      timeoutMs: 30_000,
    });
  });

  it('for metrics win over the general ones, unless they are empty', () => {
    const settings = otlpSettings({
      ...ENDPOINT,
      OTEL_EXPORTER_OTLP_METRICS_ENDPOINT: 'localhost:4317',
      OTEL_EXPORTER_OTLP_PROTOCOL: 'GRPC',
      OTEL_EXPORTER_OTLP_METRICS_PROTOCOL: '',
      OTEL_METRICS_EXPORTER: 'console, otlp',
    });
    assert.deepEqual([settings.protocol, settings.host], ['grpc', 'localhost:4317']);
  });

  it('never give a timer more than it can hold, which would make it fire at once', () => {
    const env = { ...ENDPOINT, OTEL_METRIC_EXPORT_INTERVAL: '1e12', OTEL_METRIC_EXPORT_TIMEOUT: '0' };
    const { intervalMs, timeoutMs } = otlpSettings(env);
    assert.deepEqual([intervalMs, timeoutMs], [2 ** 31 - 1, 2 ** 31 - 1]);
  });

  for (const env of [
    { OTEL_EXPORTER_OTLP_ENDPOINT: ' ', OTEL_EXPORTER_OTLP_PROTOCOL: 'smoke' },
    { OTEL_SDK_DISABLED: 'True' },
    { OTEL_METRICS_EXPORTER: 'none' },
    { OTEL_METRICS_EXPORTER: 'prometheus' },
  ]) {
    it(`turn the push off with ${JSON.stringify(env)}`, () => {
      assert.equal(otlpSettings({ ...ENDPOINT, ...env }), null);
    });
  }

  for (const [name, value, expected] of [
    ['EXPORTER_OTLP_ENDPOINT', 'localhost:4318', 'an http:// or https:// URL, such as http://localhost:4318'],
    ['EXPORTER_OTLP_PROTOCOL', 'http', 'http/json or http/protobuf or grpc (got "http")'],
    ['METRIC_EXPORT_INTERVAL', '10s', 'milliseconds, more than 0 (got "10s")'],
    ['METRIC_EXPORT_INTERVAL', '0', 'milliseconds, more than 0 (got "0")'],
  ]) {
    it(`refuse OTEL_${name}=${value}`, () => {
      assert.throws(
        () => otlpSettings({ ...ENDPOINT, [`OTEL_${name}`]: value }),
        new InputError(`OTEL_${name} must be ${expected}`),
      );
    });
  }
});
