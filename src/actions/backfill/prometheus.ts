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

type Sample = [seconds: number, value: string];

interface Answer {
  data: { result: { metric: Timeline['labels']; value?: Sample; values?: Sample[] }[] };
}

const TIMEOUT_MS = 120_000;
const SAMPLES_A_REQUEST = 100_000;

const ADVICE: [answer: RegExp, advice: string][] = [
  [/remote write receiver/i, 'start it with --web.enable-remote-write-receiver'],
  [/out of (bounds|order)|too old/i, 'set its storage.tsdb.out_of_order_time_window to cover --since'],
  [/^HTTP 40[13]/, 'put a user and password in the URL'],
];

/** The message `WriteRequest`. Each number is a field's tag. A receiver wants labels and samples in order. */
function encode(timelines: Timeline[]): Uint8Array {
  const writer = protobuf.Writer.create();
  for (const { labels, samples } of timelines) {
    writer.uint32(10).fork();
    for (const [name, value] of Object.entries(labels).sort(([a], [b]) => (a < b ? -1 : 1))) {
      if (value !== '') writer.uint32(10).fork().uint32(10).string(name).uint32(18).string(value).ldelim();
    }
    for (const [timeMs, value] of [...samples].sort(([a], [b]) => a - b)) {
      writer.uint32(18).fork().uint32(9).double(value).uint32(16).int64(timeMs).ldelim();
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
    const advice = ADVICE.find(([pattern]) => pattern.test(answer))?.[1] ?? 'check --prometheus-url';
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
      return (JSON.parse(text) as Answer).data.result.map(
        ({ metric, value, values = value ? [value] : [] }) => ({
          labels: metric,
          samples: new Map(values.map(([seconds, number]) => [Math.round(seconds * 1000), Number(number)])),
        }),
      );
    },
    async write(timelines) {
      let [batch, size] = [[] as Timeline[], 0];
      for (const timeline of timelines) {
        batch.push(timeline);
        if ((size += timeline.samples.size) < SAMPLES_A_REQUEST) continue;
        await send(batch);
        [batch, size] = [[], 0];
      }
      if (batch.length > 0) await send(batch);
    },
  };
}
