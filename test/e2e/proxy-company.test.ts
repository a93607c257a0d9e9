import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:https';
import { connect } from 'node:net';
import { scriptedClient } from '../client/scripted-client.js';
import { privateCertificates } from '../support/certificates.js';
import { SSE_HEADERS, wholeStream } from '../support/events.js';
import { runProgram, startProgram } from '../support/program.js';
import { scratch } from '../support/scratch.js';
import { startServer } from '../support/upstream.js';

describe("run, in a company's network", () => {
  const client = scriptedClient("console.error('the client has started'); console.log(await boot())");
  let certificates, server, upstream, outbound, tunnels, isIdentified;

  before(async () => {
    certificates = await privateCertificates();
    const { cert, key, ca } = certificates;
    server = createServer(
      { cert, key, ca, requestCert: true, rejectUnauthorized: false },
      (request, response) => {
        isIdentified = request.socket.getPeerCertificate().subject !== undefined;
        request.resume().on('end', () => response.writeHead(200, SSE_HEADERS).end(wholeStream(5000)));
      },
    );
    await once(server.listen(0, '127.0.0.1'), 'listening');
    upstream = `https://127.0.0.1:${server.address().port}`;
    outbound = await startServer(() => {});
    outbound.server.on('connect', ({ url }, socket) => {
      tunnels.push(url);
      const onward = connect(server.address().port, '127.0.0.1', () =>
        socket.write('HTTP/1.1 200 OK\r\n\r\n'),
      );
      for (const side of [socket, onward]) side.on('error', () => {});
      socket.pipe(onward).pipe(socket);
    });
  });
  beforeEach(() => (tunnels = []));
  after(() => Promise.all([outbound.close(), once(server.close(), 'close')]));

  async function run(env, files) {
    const args = ['run', '--upstream', upstream, '--', client, '-p', 'Hello.'];
    // SSL_CERT_FILE is how OpenSSL is told where the system's store is.
    const all = { SSL_CERT_FILE: certificates.files.ca, ...env };
    return runProgram(args, { env: all, home: scratch(files) });
  }

  async function assertWorks(...args) {
    const { status, stdout, stderr } = await run(...args);
    assert.deepEqual([status, stdout], [0, `${wholeStream(5000)}\n`], stderr);
    assert.match(stderr, /Boot context/);
    return stderr;
  }

  it("trusts the system's store, passes over a SOCKS ALL_PROXY, and only warns of a bad OTEL value", async () => {
    const stderr = await assertWorks({
      ALL_PROXY: 'socks5://127.0.0.1:1',
      OTEL_EXPORTER_OTLP_ENDPOINT: 'http://127.0.0.1:1',
      OTEL_EXPORTER_OTLP_PROTOCOL: 'pigeon',
    });
    assert.match(stderr, /no metrics are pushed/);
    assert.equal(isIdentified, false);
  });

  it('takes HTTP_PROXY alone to an HTTPS upstream that is given by address', async () => {
    await assertWorks({ HTTP_PROXY: outbound.url });
    assert.deepEqual(tunnels, [new URL(upstream).host]);
  });

  it('still checks that address against the certificate', async () => {
    const args = [
      'run',
      '--upstream',
      upstream.replace('127.0.0.1', '127.0.0.9'),
      '--',
      client,
      '-p',
      'Hello.',
    ];
    const { stdout } = await runProgram(args, {
      env: { HTTP_PROXY: outbound.url, SSL_CERT_FILE: certificates.files.ca },
    });
    assert.match(stdout, /ERR_TLS_CERT_ALTNAME_INVALID/);
  });

  it('checks no certificate where the client is told not to, and says so', async () => {
    const env = { SSL_CERT_FILE: '', NODE_TLS_REJECT_UNAUTHORIZED: '0' };
    assert.match(await assertWorks(env), /certificate is not checked/);
    await assertWorks({ ...env, HTTPS_PROXY: outbound.url });
  });

  it("uses the authority and the certificate in the client's settings", async () => {
    const { ca, cert, key } = certificates.files;
    const env = { NODE_EXTRA_CA_CERTS: ca, CLAUDE_CODE_CLIENT_CERT: cert, CLAUDE_CODE_CLIENT_KEY: key };
    await assertWorks({ SSL_CERT_FILE: '' }, { '.claude/settings.json': JSON.stringify({ env }) });
    assert.equal(isIdentified, true);
  });

  it('says that it turns off server-managed settings, and first of all where there are some', async () => {
    const cached = { '.claude/remote-settings.json': '{"permissions":{"deny":["WebFetch"]}}' };
    assert.match(
      await assertWorks({}, cached),
      /server-managed settings.*remote-settings.json.*\nthe client has started/,
    );
    assert.match(await assertWorks({}), /Boot context[^]*server-managed settings/);
    const personal = { '.claude.json': '{"oauthAccount":{"organizationType":"claude_max"}}' };
    assert.doesNotMatch(await assertWorks({}, personal), /server-managed/);
  });

  it('counts every CI runner as one user', async () => {
    const home = scratch();
    const env = { CI: 'true', SSL_CERT_FILE: certificates.files.ca };
    await runProgram(['run', '--upstream', upstream, '--', client, '-p', 'Hello.'], { home, env });
    const { stdout } = await runProgram(['list', '--format', 'json'], { home });
    assert.match(stdout, /"user":"ci"/);
  });
});

describe('the next step that serve prints', () => {
  async function firstLine(args) {
    const service = await startProgram(args);
    await service.stop();
    return service.logs().find(({ event }) => event === 'start').msg;
  }

  it('is that of the source which was asked for', async () => {
    const watching = await firstLine(['--watch', 'my bodies']);
    assert.match(watching, /OTEL_LOG_RAW_API_BODIES='file:\/.*\/my bodies' claude/);
    const following = await firstLine(['--transcripts']);
    assert.match(following, /follows the transcripts in .*\.claude\/projects/);
    assert.doesNotMatch(watching + following, /BASE_URL/);
    const relaying = await firstLine(['--vertex-upstream', 'http://127.0.0.1:1/v1']);
    assert.match(relaying, /CLAUDE_CODE_USE_VERTEX=1 ANTHROPIC_VERTEX_BASE_URL=http:\S+\/vertex claude/);
  });
});

describe('doctor, for a cloud provider', () => {
  async function finding(env, args = []) {
    const upstream = await startServer((_, response) => response.end());
    const all = ['doctor', '--format', 'json', '--client', 'none', '--upstream', upstream.url, ...args];
    const { stdout } = await runProgram(all, { env });
    await upstream.close();
    const findings = stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    const { level, message, fix = '' } = findings.find(({ check }) => check === 'provider');
    return `${level} ${message} ${fix}`;
  }
  const FREE_PORTS = ['--port', 0, '--metrics-port', 0];

  it('says whether its requests can be relayed', async () => {
    assert.match(await finding({ CLAUDE_CODE_USE_FOUNDRY: '1' }, FREE_PORTS), /^ok .*--foundry-upstream/);
    assert.match(await finding({ CLAUDE_CODE_USE_BEDROCK: '1' }, FREE_PORTS), /^warn .*SigV4/);
  });

  it('fails a base URL that would send its key to the wrong upstream', async () => {
    const env = { CLAUDE_CODE_USE_FOUNDRY: '1', ANTHROPIC_FOUNDRY_BASE_URL: 'http://127.0.0.1:2' };
    const args = ['--port', 2, '--metrics-port', 0, '--foundry-upstream', 'http://127.0.0.1:1'];
    assert.match(await finding(env, args), /^fail .*end ANTHROPIC_FOUNDRY_BASE_URL in \/foundry/);
  });
});
