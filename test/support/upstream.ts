import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { startStandIn } from '../../src/actions/launch/stand-in.js';

/** A believable input total for a request: about a token to 3.6 characters. */
export const plausibleTokens = (request) => Math.round(JSON.stringify(request).length / 3.6) + 300;

/** A stand-in Messages API. Set `upstream.answer` to change what it says next. */
export async function startUpstream(
  answer = (request) => ({ usage: { input_tokens: plausibleTokens(request), output_tokens: 5 } }),
) {
  const upstream = { answer };
  return Object.assign(upstream, await startStandIn((...args) => upstream.answer(...args)));
}

/** Any HTTP server on loopback. `handle(request, response, body)` runs once the body is whole. */
export async function startServer(handle) {
  const server = createServer((request, response) =>
    buffer(request).then(
      (body) => handle(request, response, body),
      () => response.destroy(),
    ),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    server,
    url: `http://127.0.0.1:${server.address().port}`,
    close() {
      server.closeAllConnections();
      return new Promise((resolve) => server.close(resolve));
    },
  };
}
