import assert from 'node:assert/strict';
import { bootOf, openStore, turnOf } from '../history/observations.js';
import { runProgram } from '../support/program.js';
import { startServer } from '../support/upstream.js';

const NO_SERIES = '{"status":"success","data":{"result":[]}}';

describe('bootgauge backfill, when Prometheus does not take it', () => {
  let store, server;
  before(() => {
    store = openStore();
    const boot = bootOf();
    store.record(boot, turnOf(boot));
    store.recorder.close();
  });
  afterEach(() => server.close());

  const ANSWERS = [
    [404, 'remote write receiver needs to be enabled', /start it with --web.enable-remote-write-receiver$/],
    [400, 'out of bounds', /set its storage.tsdb.out_of_order_time_window/],
    [401, 'Unauthorized', /put a user and password in the URL$/],
  ];
  const backfill = (url) => runProgram(['backfill', '--data-dir', store.dataDir, '--prometheus-url', url]);

  for (const [code, text, advice] of ANSWERS) {
    it(`says what to do about "${text}"`, async () => {
      server = await startServer(({ url }, response) =>
        url.endsWith('/write') ? response.writeHead(code).end(text) : response.end(NO_SERIES),
      );
      const { status, stderr } = await backfill(server.url);
      assert.equal(status, 2);
      assert.match(stderr.trim(), advice);
    });
  }

  it("sends the URL's password, and never prints it", async () => {
    let authorization;
    server = await startServer(({ headers }, response) => {
      ({ authorization } = headers);
      response.end('<html>');
    });
    const { stderr } = await backfill(server.url.replace('//', '//ana:sesame@'));
    assert.equal(authorization, `Basic ${btoa('ana:sesame')}`);
    assert.equal(stderr, `bootgauge: ${server.url} is not Prometheus; check --prometheus-url\n`);
  });
});
