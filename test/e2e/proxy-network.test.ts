import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:https';
import { connect } from 'node:net';
import { privateCertificates } from '../support/certificates.js';
import { runProgram, startProgram } from '../support/program.js';
import { until } from '../support/until.js';
import { startServer } from '../support/upstream.js';
import { exchange } from '../support/wire.js';

describe('the way to the upstream', () => {
  let certificates, server, upstream, outbound, service, seen;
  const trusted = () => ({ NODE_EXTRA_CA_CERTS: certificates.files.ca });
  const start = async (env, url = upstream) => (service = await startProgram(['--upstream', url], { env }));
  const post = (path = '/a') => exchange(service.proxyUrl + path, { body: 'hi', headers: { 'X-Case': '1' } });

  before(async () => {
    certificates = await privateCertificates();
    server = createServer({ cert: certificates.cert, key: certificates.key }, (request, response) => {
      response.write(`${request.socket.servername} ${request.rawHeaders.includes('X-Case')} `);
      request.pipe(response);
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    upstream = `https://localhost:${server.address().port}`;

    outbound = await startServer((request, response) => response.end(String(seen.push(request))));
    outbound.server.on('connect', (request, socket) => {
      seen.push(request);
      if (!request.headers['proxy-authorization']) return socket.end('HTTP/1.1 407 Who\r\n\r\n');
      const onward = connect(server.address().port, '127.0.0.1', () =>
        socket.write('HTTP/1.1 200 OK\r\n\r\n'),
      );
      socket
        .on('error', () => {})
        .pipe(onward.on('error', () => {}))

        .pipe(socket);
      socket.on('close', () => onward.destroy());
    });
  });
  beforeEach(() => (seen = []));
  afterEach(() => service?.stop('SIGKILL'));
  after(() => Promise.all([outbound.close(), once(server.close(), 'close')]));

  it('trusts a private CA from NODE_EXTRA_CA_CERTS, and goes direct where NO_PROXY says', async () => {
    await start({ ...trusted(), HTTPS_PROXY: outbound.url, NO_PROXY: 'example.test,localhost' });
    assert.equal((await post()).text, 'localhost true hi');
    assert.deepEqual(seen, []);
  });

  it('answers 502 for a certificate that it cannot trust', async () => {
    await start({});
    const { status, text } = await post();
    assert.equal(status, 502);
    assert.match(text, /certificate/);
  });

  it('tunnels through HTTPS_PROXY, with its credentials and no scheme, and keeps the tunnel', async () => {
    await start({ ...trusted(), HTTPS_PROXY: outbound.url.replace('http://', 'me:p%40ss@') });
    for (let round = 0; round < 2; round++) assert.equal((await post()).text, 'localhost true hi');
    assert.deepEqual(
      seen.map(({ url, headers }) => [url, headers['proxy-authorization']]),
      [[new URL(upstream).host, `Basic ${btoa('me:p@ss')}`]],
    );
  });

  it("answers 502 with the outbound proxy's refusal", async () => {
    await start({ ...trusted(), HTTPS_PROXY: outbound.url });
    const { status, text } = await post();
    assert.equal(status, 502);
    assert.match(text, /through the proxy 127.0.0.1:\d+: .* 407/);
  });

  it('sends a plain upstream through HTTP_PROXY, which no path can aim elsewhere', async () => {
    await start({ http_proxy: outbound.url }, 'http://gate:way@127.0.0.1:1/prefix');
    await post('//127.0.0.1:2/b');
    assert.equal(seen[0].url, 'http://127.0.0.1:1/prefix//127.0.0.1:2/b');
    assert.equal(seen[0].headers.authorization, `Basic ${btoa('gate:way')}`);
  });

  it('refuses a route that leads to itself, or that it cannot take', async () => {
    const { port } = new URL(outbound.url);
    for (const [args, env, message] of [
      [['--upstream', `http://localhost:${port}/x`], {}, /upstream localhost:\d+ is bootgauge itself/],
      [['--upstream', upstream], { HTTPS_PROXY: outbound.url }, /outbound proxy .* is bootgauge itself/],
      [['--upstream', upstream], { HTTPS_PROXY: 'socks5://127.0.0.1:1' }, /SOCKS is not supported/],
      [['--upstream', `${upstream}?key=1`], {}, /no query/],
    ]) {
      const { status, stderr } = await runProgram(['--port', port, '--metrics-port', 0, ...args], { env });
      assert.equal(status, 2);
      assert.match(stderr, message);
    }
  });

  describe('shared use', () => {
    it('serves TLS, asks for the token, and never forwards it', async () => {
      const { cert, key } = certificates.files;
      const args = ['--upstream', outbound.url, '--tls-cert', cert, '--tls-key', key];
      service = await startProgram(args, { env: { BOOTGAUGE_PROXY_TOKEN: 'open-sesame' } });
      const ask = (headers) =>
        exchange(`${service.proxyUrl}/v1/messages`, { ca: certificates.ca, headers, body: '{}' });

      assert.match(service.proxyUrl, /^https:/);
      for (const headers of [
        {},
        { 'x-bootgauge-token': 'open' },
        { connection: 'upgrade', upgrade: 'h2c' },
      ]) {
        const { status, text } = await ask(headers);
        assert.deepEqual([status, JSON.parse(text).error.type], [401, 'authentication_error']);
      }
      const upgrade = { ca: certificates.ca, headers: { connection: 'upgrade', upgrade: 'websocket' } };
      assert.equal((await exchange(service.proxyUrl, upgrade)).status, 401);
      assert.deepEqual(seen, []);
      assert.equal((await ask({ 'X-Bootgauge-Token': 'open-sesame' })).status, 200);
      assert.doesNotMatch(seen[0].rawHeaders.join(), /sesame|bootgauge/i);
      assert.equal((await service.stop()).status, 0);
    });

    it('warns when the proxy listens beyond loopback with no token', async () => {
      service = await startProgram(['--host', '0.0.0.0']);
      await until(() =>
        service.logs().some(({ level, msg }) => level === 'warn' && /BOOTGAUGE_PROXY_TOKEN/.test(msg)),
      );
    });
  });
});
