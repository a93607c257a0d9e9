import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { scriptedClient } from '../client/scripted-client.js';
import { runProgram, spawnProgram } from '../support/program.js';
import { scratch } from '../support/scratch.js';
import { until } from '../support/until.js';
import { startServer, startUpstream } from '../support/upstream.js';

describe('bootgauge run', () => {
  it('passes input, output, arguments and status through, then reports and flushes OTLP', async () => {
    const exports = [];
    const upstream = await startUpstream();
    const collector = await startServer((request, response, body) => {
      exports.push(String(body));
      response.end('{}');
    });
    const client = scriptedClient(
      'await boot(); console.log(args.join()); process.stdin.pipe(process.stdout); process.exitCode = 7',
    );
    const cwd = scratch();
    const env = {
      ANTHROPIC_BASE_URL: upstream.url,
      OTEL_EXPORTER_OTLP_ENDPOINT: collector.url,
      OTEL_LOG_LEVEL: 'debug',
    };
    const { status, stdout, stderr } = await runProgram(['run', '--', client, '--help', '-p', 'a b'], {
      cwd,
      env,
      input: 'typed',
    });
    await Promise.all([upstream.close(), collector.close()]);

    assert.deepEqual([status, stdout], [7, '--help,-p,a b\ntyped']);
    assert.match(stderr, /^\nBoot context: [\d,]+ tokens · harbour[^]*bootgauge show [0-9a-f]{12}/);
    assert.match(exports.at(-1), /claude.boot.tokens/);
    assert.deepEqual(readdirSync(cwd), []);
  });

  it('passes a signal to the client, and ends as the client does', async () => {
    const client = scriptedClient(
      "process.on('SIGINT', () => console.log('interrupted')); console.log('up'); setInterval(() => {}, 1000)",
    );
    const program = spawnProgram(['run', client]);
    await until(() => program.stdout.includes('up'));
    program.child.kill('SIGINT');
    await until(() => program.stdout.includes('interrupted'));
    assert.equal(program.stderr, '');
    program.child.kill('SIGTERM');
    const { signal, stderr } = await program.exited;
    assert.equal(signal, 'SIGTERM');
    assert.match(stderr, /no boot was seen/);
  });

  it('names a command that cannot be started', async () => {
    const { status, stderr } = await runProgram(['run', '--', 'no-such-client']);
    assert.deepEqual(
      [status, stderr],
      [2, 'bootgauge: cannot start no-such-client: not found; check the command that you gave to run\n'],
    );
  });
});
