import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scriptedClient } from '../client/scripted-client.js';
import { runProgram, spawnProgram } from '../support/program.js';
import { scratch } from '../support/scratch.js';
import { until } from '../support/until.js';
import { startServer } from '../support/upstream.js';

const measure = (script, args = [], options = {}) =>
  runProgram(['measure', '--client', scriptedClient(script), ...args], options);

describe('bootgauge measure', () => {
  it('prints an estimate, says what starts, and gives the client no real credential', async () => {
    const [home, TMPDIR] = [scratch(), scratch()];
    const env = { ANTHROPIC_API_KEY: 'REAL', ANTHROPIC_AUTH_TOKEN: 'REAL', FOR_A_SERVER: 'kept', TMPDIR };
    const script = "require('fs').writeFileSync('env', JSON.stringify(process.env)); await boot()";
    const { status, stdout, stderr } = await measure(script, [], { home, env });
    assert.equal(status, 0);
    assert.match(stdout, /^Boot context: about [\d,]+ tokens \(estimate\)/);
    assert.match(stderr, /hooks and MCP servers do start[^]*an interactive one is larger/);
    const given = readFileSync(join(home, 'env'), 'utf8');
    assert.doesNotMatch(given, /REAL/);
    assert.equal(JSON.parse(given).FOR_A_SERVER, 'kept');
    assert.deepEqual(readdirSync(TMPDIR), []);
  });

  it('starts a release that lacks a flag again without it', async () => {
    const script = `const flag = args.find((arg) => arg.startsWith('--no-'));
      if (flag) { console.error("error: unknown option '" + flag + "'"); process.exit(1) } await boot()`;
    assert.equal((await measure(script)).status, 0);
  });

  it("takes the client's flags with no --, among ours, in measure and check", async () => {
    const client = scriptedClient("require('fs').writeFileSync('args', args.join(' ')); await boot()");
    const flags = [
      '--model=sonnet',
      '--mcp-config',
      'a',
      'b',
      '--format',
      'json',
      '--no-chrome',
      '--',
      '--new',
    ];
    for (const command of [['measure'], ['check', '--max-tokens', 1e6]]) {
      const home = scratch();
      const { status, stdout } = await runProgram([...command, '--client', client, ...flags], { home });
      assert.deepEqual([status, stdout[0]], [0, '{']);
      assert.match(
        readFileSync(join(home, 'args'), 'utf8'),
        / --model sonnet --mcp-config a --mcp-config b --no-chrome --new$/,
      );
    }
  });

  for (const [args, message] of [
    [
      ['measure', '--model', 'sonnet', '--fromat', 'json'],
      /unknown option '--fromat' \(Did you mean --format/,
    ],
    [['trim', '--brand-new'], /unknown option '--brand-new'; .* PowerShell needs in quotes: '--'/],
    [['check', '--model', 'sonnet', 'boot.json'], /--model is for Claude Code/],
    [['run', '--model', 'sonnet'], /name the client first/],
  ]) {
    it(`refuses ${args.join(' ')}`, async () => {
      const { status, stderr } = await runProgram(args, { env: { BOOTGAUGE_CLIENT: 'no-such-client' } });
      assert.equal(status, 2);
      assert.match(stderr, message);
    });
  }

  it("leaves run's client its own flags with no -- before it", async () => {
    const client = scriptedClient("console.log(args.join(' '))");
    const { stdout } = await runProgram(['run', client, '--help', '--config', 'x', '--', 'y']);
    assert.equal(stdout, '--help --config x -- y\n');
  });

  it('says that the client is missing', async () => {
    const { status, stderr } = await runProgram(['measure', '--client', 'no-such-client']);
    assert.equal(status, 2);
    assert.match(stderr, /cannot start no-such-client: not found; install Claude Code/);
  });

  it('gives the last words of a client that ends early', async () => {
    const { status, stderr } = await measure("console.error('Invalid model'); process.exit(3)");
    assert.equal(status, 2);
    assert.match(stderr, /ended with status 3 before it sent a boot request: Invalid model\n$/);
  });

  it('gives up on a client that hangs', async () => {
    const { status, stderr } = await measure('setInterval(() => {}, 1000)', ['--client-timeout-seconds', 1]);
    assert.equal(status, 2);
    assert.match(stderr, /sent no boot request in 1 s/);
  });

  it('ends what the client started when it is interrupted', async () => {
    let socket;
    const witness = await startServer((request) => (socket = request.socket));
    const server = `process.on('SIGTERM', () => {}); fetch('${witness.url}')`;
    const client = scriptedClient(
      `require('child_process').spawn(process.execPath, ['-e', ${JSON.stringify(server)}])`,
    );
    const program = spawnProgram(['measure', '--client', client]);
    await until(() => socket);
    program.child.kill('SIGINT');
    assert.equal((await program.exited).signal, 'SIGINT');
    await until(() => socket.destroyed);
    await witness.close();
  });

  it('fits one screen with the cost and the next step, and has every table with --all', async () => {
    const { stdout } = await measure('await boot()');
    assert.ok(stdout.split('\n').length <= 20);
    assert.match(stdout, /A request pays \$[\d.]+ [^]*bootgauge trim/);
    assert.match((await measure('await boot()', ['--all'])).stdout, /By MCP server[^]*mcp__charts__plot/);
  });

  it('names the servers that had not connected, and has one user in CI', async () => {
    const mcp_servers = ['charts', 'my tides'].map((name) => ({ name, status: 'pending' }));
    const script = `console.log('${JSON.stringify({ type: 'system', subtype: 'init', mcp_servers })}'); await boot()`;
    const { stdout, stderr } = await measure(script, ['--format', 'json'], { env: { CI: 'true' } });
    const boot = JSON.parse(stdout);
    assert.deepEqual([boot.pending_servers, boot.profile.user], [['my tides'], 'ci']);
    assert.match(stderr, /had not connected.*: my tides\./);
  });
});
