// A small client of Prometheus: instant queries, and remote write.
import { unescape } from 'node:querystring';
import protobuf from 'protobufjs/minimal.js';
import snappy from 'snappyjs';
import { InputError, messageOf } from '../../base/errors.js';

/** A series through time: its labels, `__name__` among them, and its values by their time in milliseconds. */
export interface Timeline {
  labels: Record<string, string>;
  samples: Map<number, number>;
}

export interface Prometheus {
  query(promql: string): Promise<Timeline[]>;
  /** By remote write 1.0. */
  write(timelines: Timeline[]): Promise<void>;
}

/** As Prometheus's API gives it. */
type QuerySample = [seconds: number, value: string];

interface QueryAnswer {
  data: { result: { metric: Timeline['labels']; value?: QuerySample; values?: QuerySample[] }[] };
}

const TIMEOUT_MS = 120_000;
const SAMPLES_A_REQUEST = 100_000;

const ADVICE = [
  { pattern: /remote write receiver/i, advice: 'start it with --web.enable-remote-write-receiver' },
  {
    pattern: /out of (bounds|order)|too old/i,
    advice: 'set its storage.tsdb.out_of_order_time_window to cover --since',
  },
  { pattern: /^HTTP 40[13]/, advice: 'put a user and password in the URL' },
];

/** The protobuf tags of a `WriteRequest` and its parts. A tag is the field's number times 8, plus its wire type. */
const TAGS = {
  timeSeries: 10,
  label: 10,
  labelName: 10,
  labelValue: 18,
  sample: 18,
  sampleValue: 9,
  sampleTime: 16,
};

/** The body of a remote write. A receiver wants labels and samples in order. */
function encode(timelines: Timeline[]): Uint8Array {
  const writer = protobuf.Writer.create();
  for (const { labels, samples } of timelines) {
    writer.uint32(TAGS.timeSeries).fork();
    for (const [name, value] of Object.entries(labels).sort(([a], [b]) => (a < b ? -1 : 1))) {
      if (value === '') continue;
      writer.uint32(TAGS.label).fork();
      writer.uint32(TAGS.labelName).string(name);
      writer.uint32(TAGS.labelValue).string(value);
      writer.ldelim();
    }
    for (const [timeMs, value] of [...samples].sort(([a], [b]) => a - b)) {
      writer.uint32(TAGS.sample).fork();
      writer.uint32(TAGS.sampleValue).double(value);
      writer.uint32(TAGS.sampleTime).int64(timeMs);
      writer.ldelim();
    }
    writer.ldelim();
  }
  return snappy.compress(Buffer.from(writer.finish()));
}

export function connectPrometheus(address: string): Prometheus {
  const { origin, pathname, username, password } = new URL(address);
  const credentials = Buffer.from(unescape(`${username}:${password}`)).toString('base64');
  const access: Record<string, string> =
    username || password ? { authorization: `Basic ${credentials}` } : {};

  async function post(path: string, body: URLSearchParams | Uint8Array, headers = {}): Promise<string> {
    const url = `${origin}${pathname.replace(/\/+$/, '')}/api/v1/${path}`;
    const options = {
      method: 'POST',
      body,
      headers: { ...access, ...headers },
      signal: AbortSignal.timeout(TIMEOUT_MS),
    };
    const response = await fetch(url, options).catch((error: unknown) => {
      const cause = messageOf(error instanceof Error && error.cause ? error.cause : error);
      throw new InputError(`cannot reach Prometheus at ${origin}: ${cause}; check --prometheus-url`);
    });
    const text = await response.text();
    if (response.ok) return text;
    const answer = `HTTP ${response.status} ${text.trim().slice(0, 200)}`;
    const advice = ADVICE.find(({ pattern }) => pattern.test(answer))?.advice ?? 'check --prometheus-url';
    throw new InputError(`Prometheus at ${origin} answered ${answer}; ${advice}`);
  }

  const send = (timelines: Timeline[]) =>
    post('write', encode(timelines), {
      'content-type': 'application/x-protobuf',
      'content-encoding': 'snappy',
      'x-prometheus-remote-write-version': '0.1.0',
    });

  return {
    async query(query) {
      const text = await post('query', new URLSearchParams({ query }));
      if (!text.startsWith('{"status":"success"'))
        throw new InputError(`${origin} is not Prometheus; check --prometheus-url`);
      return (JSON.parse(text) as QueryAnswer).data.result.map(
        ({ metric, value, values = value ? [value] : [] }) => ({
          labels: metric,
          samples: new Map(values.map(([seconds, number]) => [Math.round(seconds * 1000), Number(number)])),
        }),
      );
    },
    async write(timelines) {
      let batch: Timeline[] = [];
      let size = 0;
      for (const timeline of timelines) {
        batch.push(timeline);
        size += timeline.samples.size;
        if (size < SAMPLES_A_REQUEST) continue;
        await send(batch);
        batch = [];
        size = 0;
      }
      if (batch.length > 0) await send(batch);
    },
  };
}
