import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { ROOT } from '../../grafana/files.js';
import { runProgram } from '../support/program.js';

const read = (path) => readFileSync(new URL(path, ROOT), 'utf8');

const CODE = [
  ...read('docs/alerts.md')
    .split('## Runbook')[1]
    .matchAll(/`([^`]*)`/g),
].map(([, code]) => code);
const { services } = parse(read('docker-compose.yml'));

const IN_CONTAINER = 'docker compose exec bootgauge ';
const COMMANDS = [...new Set(CODE)].filter((code) => /(^| )bootgauge [a-z]/.test(code));

describe("the runbook's commands", () => {
  it('go through compose, but for those that start the client', () => {
    const onHost = COMMANDS.filter((command) => !command.startsWith(IN_CONTAINER));
    assert.deepEqual(
      onHost.map((command) => command.split(' ')[1]),
      ['trim', 'check'],
    );
  });

  it('name services that compose has', () => {
    const named = CODE.flatMap((code) => /^docker compose (?:exec|logs) (\S+)/.exec(code)?.[1] ?? []);
    assert.deepEqual(
      [...new Set(named)].filter((name) => name in services).sort(),
      [...new Set(named)].sort(),
    );
  });

  for (const command of COMMANDS)
    it(`include \`${command}\`, which bootgauge has`, async () => {
      const [, name, ...rest] = command.replace(IN_CONTAINER, '').split(' ');
      const { stdout } = await runProgram([name, '--help']);
      assert.match(stdout, new RegExp(`^Usage: bootgauge ${name}\\b`));
      for (const flag of rest.filter((word) => word.startsWith('--')))
        assert.ok(stdout.includes(`${flag} `), flag);
    });
});
