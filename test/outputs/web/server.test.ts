import assert from 'node:assert/strict';
import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';
import { generate } from 'selfsigned';
import { DEFAULTS } from '../../../src/config/schema.js';
import { startWeb } from '../../../src/outputs/web/server.js';
import { scratch } from '../../support/scratch.js';
import { until } from '../../support/until.js';

const METRICS = 'claude_boot_tokens 1\n'.repeat(500);

describe('the operations port', () => {
  const started = [];
  afterEach(() => Promise.all(started.splice(0).map((web) => web.stop())));

  async function start(settings = {}, parts = {}) {
    const lines = [];
    const write = (line) => lines.push(line);
    const web = await startWeb(
      { ...DEFAULTS, metricsPort: 0, dataDir: scratch(), ...settings },
      {
        scrape: async () => METRICS,
        isReady: () => true,
        proxyUrl: 'http://127.0.0.1:1',
        log: { info: write, warn: write, error: write },
        ...parts,
      },
    );
    started.push(web);
    const open = async (path, options = {}) => {
      const client = web.url.startsWith('https') ? https : http;
      return (await once(client.request(web.url, { path, ...options }).end(), 'response'))[0];
    };
    const get = async (path, options) => {
      const response = await open(path, options);
      const bytes = await buffer(response);
      return { status: response.statusCode, headers: response.headers, bytes, text: String(bytes) };
    };
    const statusOf = async (path, headers) => (await get(path, { headers })).status;
    return { ...web, lines, open, get, statusOf };
  }

  it('is healthy at once, and ready only when the service is', async () => {
    let isReady = false;
    const { statusOf } = await start({}, { isReady: () => isReady });
    assert.deepEqual([await statusOf('/healthz'), await statusOf('/readyz')], [200, 503]);
    isReady = true;
    assert.equal(await statusOf('/readyz?verbose'), 200);
  });

  it('compresses metrics for a scraper that offers gzip, and for no other', async () => {
    const { get } = await start();
    const packed = await get('/metrics', { headers: { 'accept-encoding': 'br, gzip' } });
    assert.equal(String(gunzipSync(packed.bytes)), METRICS);
    assert.match(packed.headers['content-type'], /^text\/plain; version=0\.0\.4/);
    assert.equal((await get('/metrics')).text, METRICS);
    assert.equal((await get('/metrics', { headers: { 'accept-encoding': 'gzip;q=0' } })).text, METRICS);
  });

  it('serves the page under a policy that allows its own files alone', async () => {
    const { get } = await start();
    const page = await get('/?project=harbour');
    assert.match(page.headers['content-security-policy'], /^default-src 'none'; script-src 'self';/);
    assert.doesNotMatch(page.headers['content-security-policy'], /unsafe|\*|http/);
    const files = [...page.text.matchAll(/(?:href|src)="([^"]+)"/g)].map(([, name]) => get(`/${name}`));
    assert.deepEqual(
      (await Promise.all(files)).map(({ headers }) => headers['content-type'].split(';')[0]),
      ['image/svg+xml', 'text/css', 'text/javascript'],
    );
  });

  it('has no other file', async () => {
    const { statusOf } = await start();
    for (const path of ['/../server.js', '/%2e%2e/server.js', '//page.js', '/api/', '/api/boots/%', '*']) {
      assert.equal(await statusOf(path), 404, path);
    }
  });

  it('answers HEAD, and tells a client that posts here where it went wrong', async () => {
    const { get } = await start();
    for (const path of ['/', '/api/events']) assert.equal((await get(path, { method: 'HEAD' })).status, 200);
    const posted = await get('/v1/messages', { method: 'POST' });
    assert.deepEqual([posted.status, posted.headers.allow], [405, 'GET, HEAD']);
    assert.match(posted.text, /the proxy is on another/);
  });

  it('refuses a foreign Host on loopback, on every path', async () => {
    const { statusOf } = await start({ metricsAllowedHosts: ['gauge.test'] });
    for (const path of ['/', '/metrics', '/healthz', '/api/profiles', '/api/events']) {
      assert.equal(await statusOf(path, { host: 'other.test' }), 403, path);
    }
    for (const host of [
      'localhost.other.test',
      '127.0.0.1.other.test',
      'localhost@other.test',
      '192.0.2.1',
    ]) {
      assert.equal(await statusOf('/', { host }), 403, host);
    }
    for (const host of ['localhost:9464', 'LOCALHOST.', '[::1]:80', 'page.localhost', 'Gauge.test:8443']) {
      assert.equal(await statusOf('/healthz', { host }), 200, host);
    }
  });

  it('beyond loopback, warns of a missing token and takes any Host until some are listed', async () => {
    const open = await start({ metricsHost: '0.0.0.0' });
    assert.match(open.lines.join(), /beyond loopback.*BOOTGAUGE_METRICS_TOKEN/);
    assert.equal(await open.statusOf('/healthz', { host: 'other.test' }), 200);

    const closed = await start({ metricsHost: '0.0.0.0', metricsToken: 't', metricsAllowedHosts: ['gauge'] });
    assert.deepEqual(closed.lines, []);
    const hosts = ['other.test', 'gauge', '192.0.2.1:9464'];
    assert.deepEqual(
      await Promise.all(hosts.map((host) => closed.statusOf('/healthz', { host }))),
      [403, 200, 200],
    );
  });

  it('asks for the token everywhere but at the health checks', async () => {
    const { get, statusOf } = await start({ metricsToken: 'open:sesame' });
    for (const path of ['/', '/page.js', '/metrics', '/api/profiles', '/api/events', '/nothing']) {
      assert.equal(await statusOf(path), 401, path);
    }
    assert.match((await get('/')).headers['www-authenticate'], /^Basic /);
    assert.deepEqual([await statusOf('/healthz'), await statusOf('/readyz')], [200, 200]);

    const basic = (pair) => `Basic ${Buffer.from(pair).toString('base64')}`;
    for (const authorization of ['Bearer open:sesame', 'bearer open:sesame', basic('anyone:open:sesame')]) {
      assert.equal(await statusOf('/metrics', { authorization }), 200, authorization);
    }
    for (const authorization of ['Bearer open', 'Bearer', 'open:sesame', basic('open:sesame'), basic(':')]) {
      assert.equal(await statusOf('/metrics', { authorization }), 401, authorization);
    }
  });

  it('speaks HTTPS when it has a certificate', async () => {
    const { cert, private: key } = await generate([{ name: 'commonName', value: 'localhost' }], {
      keyType: 'ec',
      algorithm: 'sha256',
      extensions: [{ name: 'subjectAltName', altNames: [{ type: 7, ip: '127.0.0.1' }] }],
    });
    const folder = scratch({ cert, key });
    const { url, get } = await start({ tlsCert: join(folder, 'cert'), tlsKey: join(folder, 'key') });
    assert.match(url, /^https:/);
    assert.equal((await get('/healthz', { ca: cert })).text, 'ok\n');
  });

  it('names the flag to change when its port is taken', async () => {
    const metricsPort = Number(new URL((await start()).url).port);
    await assert.rejects(start({ metricsPort }), {
      message: `port ${metricsPort} is in use; choose another with --metrics-port`,
    });
  });

  it('announces a boot to its followers, and lets them go when it stops', async () => {
    const web = await start();
    const stream = await web.open('/api/events');
    let text = '';
    stream.on('data', (chunk) => (text += chunk)).on('error', () => {});
    web.announce({ id: 'abc', time: 'noon', profile: { project: 'two\n\nlines' }, components: [] });
    const data = '{"id":"abc","time":"noon","profile":{"project":"two\\n\\nlines"}}';
    await until(() => text.endsWith(`event: boot\ndata: ${data}\n\n`));
    await web.stop();
    await until(() => stream.closed);
  });

  it('logs why the history cannot be read, keeps its path from readers, and goes on serving', async () => {
    const dataDir = scratch({
      'history.db': 'not a database, and long enough to be taken for one'.repeat(9),
    });
    const { get, lines, statusOf } = await start({ dataDir });
    const { status, text } = await get('/api/profiles');
    assert.equal(status, 500);
    assert.equal(JSON.parse(text).error, 'bootgauge cannot read its history; its log has the cause');
    assert.match(lines.join(), /history\.db: it is damaged/);
    assert.equal(await statusOf('/metrics'), 200);
  });
});
