import { once } from 'node:events';
import { createServer } from 'node:http';
import { createServer as createHttp2Server } from 'node:http2';
import { buffer } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';
import protobuf from 'protobufjs';

const Request = protobuf
  .loadSync(fileURLToPath(new URL('otlp.proto', import.meta.url)))
  .lookupType('Request');

/** A gRPC message follows a flag and a length. This is the frame of an empty one. */
const EMPTY_FRAME = Buffer.alloc(5);

const objectOf = (attributes = []) =>
  Object.fromEntries(attributes.map(({ key, value }) => [key, value.stringValue]));

/** A metric's points as the samples that Prometheus would store. */
function samplesOf({ name, gauge, sum, histogram }) {
  return (gauge ?? sum ?? histogram).dataPoints.flatMap((point) => {
    const labels = objectOf(point.attributes);
    if (!histogram) return [{ name, labels, value: point.asDouble }];
    let below = 0;
    return [
      ...point.bucketCounts.map((count, at) => ({
        name: `${name}_bucket`,
        labels: { ...labels, le: String(point.explicitBounds[at] ?? '+Inf') },
        value: (below += Number(count)),
      })),
      { name: `${name}_sum`, labels, value: point.sum },
      { name: `${name}_count`, labels, value: Number(point.count) },
    ];
  });
}

function decode({ url, headers }, raw) {
  const type = headers['content-type'];
  const unframed = type === 'application/grpc' ? raw.subarray(EMPTY_FRAME.length) : raw;
  const body = headers['content-encoding'] === 'gzip' ? gunzipSync(unframed) : unframed;
  const message =
    type === 'application/json'
      ? JSON.parse(body)
      : Request.toObject(Request.decode(body), { longs: String });
  const [{ resource, scopeMetrics }] = message.resourceMetrics;
  const metrics = scopeMetrics.flatMap((scope) => scope.metrics);
  const samples = metrics.flatMap(samplesOf);
  return { path: url, headers, bytes: raw.length, resource: objectOf(resource.attributes), metrics, samples };
}

function accept(request, response) {
  const type = request.headers['content-type'];
  response.writeHead(200, { 'content-type': type });
  if (type !== 'application/grpc') return response.end(type === 'application/json' ? '{}' : '');
  response.addTrailers({ 'grpc-status': '0' });
  response.end(EMPTY_FRAME);
}

/**
 * An OTLP receiver on loopback, for JSON and protobuf over HTTP, or for gRPC. `exports` is what it
 * has been sent. Set `answer(request, response)` to make it misbehave, and to null to cure it.
 */
export async function startReceiver({ grpc = false, port = 0 } = {}) {
  const sockets = new Set();
  const server = (grpc ? createHttp2Server : createServer)(async (request, response) => {
    const body = await buffer(request).catch(() => null);
    if (!body) return;
    receiver.exports.push(decode(request, body));
    (receiver.answer ?? accept)(request, response);
  });
  server.on('connection', (socket) => sockets.add(socket));
  await once(server.listen(port, '127.0.0.1'), 'listening');
  const receiver = {
    exports: [],
    answer: null,
    port: server.address().port,
    url: `http://127.0.0.1:${server.address().port}`,
    /** The samples of one metric in the newest export. */
    samples: (name) => receiver.exports.at(-1)?.samples.filter((sample) => sample.name === name) ?? [],
    close() {
      for (const socket of sockets) socket.destroy();
      return new Promise((resolve) => server.close(resolve));
    },
  };
  return receiver;
}
