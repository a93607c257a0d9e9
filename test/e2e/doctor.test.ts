import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { scriptedClient } from '../client/scripted-client.js';
import { runProgram, startProgram } from '../support/program.js';
import { bootRequest } from '../support/requests.js';
import { scratch } from '../support/scratch.js';
import { startServer, startUpstream } from '../support/upstream.js';

const portOf = (url) => new URL(url).port;

describe('bootgauge doctor', () => {
  const client = scriptedClient("console.log('2.1.353 (Claude Code)')");
  let upstream, collector, deadUrl;

  before(async () => {
    upstream = await startUpstream();
    collector = await startServer(({ headers }, response) =>
      response.writeHead(headers.pass ? 200 : 401).end('{}'),
    );
    const gone = await startServer(() => {});
    deadUrl = gone.url;
    await gone.close();
  });
  after(() => Promise.all([upstream.close(), collector.close()]));

  async function doctor(args, options) {
    const sound = ['--port', 0, '--metrics-port', 0, '--upstream', upstream.url, '--client', client];
    const { status, stdout } = await runProgram(['doctor', ...sound, ...args], options);
    return { status, stdout: stdout.replaceAll(/ +/g, ' ') };
  }

  it('passes a sound set-up, and writes nothing', async () => {
    const home = scratch();
    const env = { OTEL_EXPORTER_OTLP_ENDPOINT: collector.url, OTEL_EXPORTER_OTLP_HEADERS: 'pass=1' };
    const { status, stdout } = await doctor(['--format', 'json'], { home, env });
    assert.equal(status, 0);
    assert.deepEqual(
      stdout
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line))
        .map(({ level, check }) => `${level} ${check}`),
      ['config', 'ports', 'history', 'upstream', 'otlp', 'client', 'base URL', 'tool search'].map(
        (name) => `ok ${name}`,
      ),
    );
    assert.deepEqual(readdirSync(home), []);
  });

  it('names each thing that is broken, and no credential', async () => {
    const home = scratch({ 'data/history.db': 'not a database, but long enough to be taken for one' });
    const withSecret = deadUrl.replace('//', '//user:SECRET@');
    const { status, stdout } = await doctor(
      [
        '--port',
        portOf(collector.url),
        '--data-dir',
        'data',
        '--upstream',
        withSecret,
        '--tls-cert',
        'x',
        '--client',
        'nothing',
      ],
      { home, env: { OTEL_EXPORTER_OTLP_ENDPOINT: collector.url, ANTHROPIC_BASE_URL: withSecret } },
    );
    assert.equal(status, 1);
    for (const line of [
      /^fail config TLS needs both/m,
      /^fail ports port \d+ is in use; choose another with --port/m,
      /^fail history .* it is damaged/m,
      /^fail upstream cannot reach .*: connection refused/m,
      /^fail otlp .*: HTTP 401/m,
      /^warn client cannot start nothing: not found/m,
      /^fail base URL the shell sets .*, where nothing listens\n Fix: /m,
    ]) {
      assert.match(stdout, line);
    }
    assert.doesNotMatch(stdout, /SECRET/);
  });

  it("names the traps in the client's settings, with their fixes", async () => {
    const env = {
      ANTHROPIC_BASE_URL: upstream.url,
      HTTPS_PROXY: deadUrl,
      OTEL_LOG_RAW_API_BODIES: 'file:~/bodies',
    };
    const home = scratch({
      '.claude/settings.json': JSON.stringify({ env }),
      '.claude/settings.local.json': '{ // a comment',
      '.zshrc': `# export ANTHROPIC_BASE_URL=${deadUrl}\nexport ANTHROPIC_BASE_URL="${deadUrl}"\n`,
    });
    const { status, stdout } = await doctor([], { home });
    assert.equal(status, 0);
    for (const line of [
      /^warn client the client ignores .*settings.local.json/m,
      /^warn base URL .*settings.json sets .* a settings file wins over the shell/m,
      /^warn base URL .*\.zshrc:2 sets .* where nothing listens/m,
      /^note base URL .*Remote Control.*\n Fix: add \[1m\]/m,
      /^warn tool search .*\n Fix: set ENABLE_TOOL_SEARCH=true/m,
      /^warn outbound proxy .*\n Fix: add 127.0.0.1 to NO_PROXY/m,
      /^note raw bodies the client keeps whole prompts/m,
      /^warn raw bodies .*\n Fix: write the whole path/m,
      /^0 failures, 6 warnings$/m,
    ]) {
      assert.match(stdout, line);
    }
  });

  it('knows a running service by its ports, and prices the schemas of its last boot', async () => {
    const service = await startProgram(['--upstream', upstream.url]);
    await service.send(bootRequest({ deferred: [] }));
    await service.booted();
    const { status, stdout } = await doctor(
      ['--port', portOf(service.proxyUrl), '--metrics-port', portOf(service.webUrl)],
      {
        home: service.home,
        env: { ANTHROPIC_BASE_URL: service.proxyUrl, ENABLE_TOOL_SEARCH: 'true' },
      },
    );
    await service.stop();
    assert.equal(status, 0);
    assert.match(stdout, /^ok ports bootgauge is running[^]*^ok base URL .*, the proxy$/m);
    assert.match(stdout, /2 MCP tool schemas arrived undeferred: [\d,]+ tokens on every request \(\$/);
  });
});
