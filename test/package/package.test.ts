import assert from 'node:assert/strict';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { VERSION } from '../../src/base/version.js';
import { startReceiver } from '../outputs/metrics/receiver.js';
import { runProgram, startProgram } from '../support/program.js';
import { total } from '../support/prometheus.js';
import { bootRequest } from '../support/requests.js';
import { scratch } from '../support/scratch.js';
import { startUpstream } from '../support/upstream.js';
import { copyRepository, install, pack, pathWithNode, run } from './install.js';

/** The oldest release that package.json allows, and the newest long-term line. */
const NODE_VERSIONS = ['20.19.0', '24.21.0'];
const INPUT_TOKENS = 4000;

describe('the package', () => {
  const specs = {};
  let tarball, upstream;

  before(async () => {
    const repository = await copyRepository();
    tarball = await pack(repository);
    specs['the tarball'] = tarball.path;
    specs['a git URL'] = `git+${pathToFileURL(repository)}`;
    upstream = await startUpstream(() => ({ usage: { input_tokens: INPUT_TOKENS, output_tokens: 5 } }));
  });
  after(() => upstream?.close());

  it('is under 10 MB', () => {
    const { size } = statSync(tarball.path);
    console.log(`      ${(size / 1e6).toFixed(2)} MB in ${tarball.files.length} files`);
    assert.ok(size < 10e6);
  });

  it('holds the built program, its config and its notices, and nothing else', () => {
    assert.deepEqual([...new Set(tarball.files.map((file) => file.split('/')[0]))].sort(), [
      'LICENSE',
      'README.md',
      'THIRD-PARTY-NOTICES.md',
      'config',
      'dist',
      'package.json',
    ]);
  });

  it('holds no empty module', () => assert.deepEqual(tarball.empty, []));

  it('runs by npx', async () => {
    const args = ['--yes', '--prefer-offline', '--package', tarball.path, 'bootgauge', '--version'];
    assert.equal((await run('npx', args, { cwd: scratch() })).stdout, `${VERSION}\n`);
  });

  it('holds each file that its notices point to', () => {
    const notices = readFileSync(new URL('../../THIRD-PARTY-NOTICES.md', import.meta.url), 'utf8');
    const named = notices.match(/(?<=`)dist\/[^`]+\.\w+(?=`)/g);
    assert.deepEqual(
      named.filter((file) => !tarball.files.includes(file)),
      [],
    );
  });

  for (const version of NODE_VERSIONS) {
    for (const source of ['the tarball', 'a git URL']) {
      describe(`from ${source} on Node ${version}`, () => {
        let bin, warnings, env, receiver, service;

        before(async () => {
          env = { PATH: await pathWithNode(version) };
          ({ bin, warnings } = await install(specs[source], env.PATH));
          receiver = await startReceiver();
        });
        after(() => Promise.all([service?.stop('SIGKILL'), receiver?.close()]));

        async function output(args, options) {
          const { status, stdout, stderr } = await runProgram(args, { bin, env, ...options });
          assert.deepEqual([status, stderr], [0, '']);
          return stdout;
        }

        it('installs with no warning', () => assert.deepEqual(warnings, []));

        it('takes a boot to /metrics, OTLP, the reports, the page and the history, with no warning', async () => {
          service = await startProgram(['--upstream', upstream.url], {
            bin,
            env: { ...env, OTEL_EXPORTER_OTLP_ENDPOINT: receiver.url },
          });
          assert.equal((await service.send(bootRequest())).status, 200);
          await service.booted();
          const tokens = total(await service.samples('claude_boot_component_tokens'));
          assert.ok(tokens > INPUT_TOKENS - 50 && tokens < INPUT_TOKENS, `${tokens} tokens`);
          assert.equal((await service.samples('bootgauge_build_info'))[0].labels.node_version, version);
          assert.match(await (await fetch(service.webUrl)).text(), /<title>bootgauge/);

          const { status, stderr } = await service.stop();
          assert.deepEqual([status, stderr], [0, '']);
          assert.deepEqual(
            service.logs().filter(({ level }) => level !== 'info'),
            [],
          );
          assert.equal(total(receiver.samples('claude_boot_tokens')), tokens);
          assert.match(readFileSync(join(service.cwd, 'claude_boot_stats.skills.csv'), 'utf8'), /logbook/);
          assert.match(await output(['list'], { home: service.home }), /harbour/);
        });

        it('analyses a request from standard input', async () => {
          const input = JSON.stringify({ ...bootRequest(), usage: { input_tokens: INPUT_TOKENS } });
          const boot = JSON.parse(await output(['analyze', '-', '--format', 'json'], { input }));
          assert.equal(boot.claude_total, INPUT_TOKENS);
        });

        it('loads every command with the dependencies that it declares', async () => {
          assert.equal(await output(['--version']), `${VERSION}\n`);
          const commands = (await output(['--help'])).split('Commands:')[1].match(/(?<=^ {2})(?!help)\w+/gm);
          assert.ok(commands.includes('serve'));
          for (const command of commands) assert.match(await output([command, '--help']), /^Usage/);
        });
      });
    }
  }
});
