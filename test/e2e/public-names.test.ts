import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { SETTINGS } from '../../src/config/schema.js';
import { METRICS } from '../../src/outputs/metrics/catalogue.js';
import { runProgram, startProgram } from '../support/program.js';

const read = (path) => readFileSync(new URL(path, import.meta.url), 'utf8');

/** A line is a kind, a name, and the flags or labels under it. Names are added to the file, and never taken out. */
const PROMISED = read('golden/public-names.txt')
  .trim()
  .split('\n')
  .map((line) => line.split(' '));

const promised = (kind) => PROMISED.filter(([of]) => of === kind).map(([, ...names]) => names);

/** Both ways, so that a new name is promised from its first release. */
const assertNames = (kind, found) => {
  const flat = (lines) =>
    lines.flatMap(([name, ...parts]) => [name, ...parts.map((part) => `${name} ${part}`)]).sort();
  assert.deepEqual(flat(found), flat(promised(kind)));
};

describe('the public names', () => {
  it('have every command and flag', async () => {
    const help = async (...args) => (await runProgram([...args, '--help'])).stdout;
    const found = [];
    for (const command of (await help()).split('Commands:')[1].match(/(?<=^ {2})(?!help)\w+/gm)) {
      found.push([
        command,
        ...((await help(command)).match(/(?<=^ {2}(?:-\w, )?)--(?!help\b)[\w-]+/gm) ?? []),
      ]);
    }
    assertNames('command', found);
  });

  it('have every config key', () =>
    assertNames(
      'key',
      Object.keys(SETTINGS).map((key) => [key]),
    ));

  it('have every metric and label', () =>
    assertNames(
      'metric',
      Object.entries(METRICS).map(([name, { labels }]) => [name, ...labels]),
    ));

  it('have every alert', () => {
    const folder = '../../deploy/prometheus/rules/';
    const rules = readdirSync(new URL(folder, import.meta.url)).map((name) => read(folder + name));
    assertNames(
      'alert',
      [...new Set(rules.join('').match(/(?<=- alert: )\w+/g))].map((name) => [name]),
    );
  });

  it('have every route', async () => {
    const service = await startProgram();
    const isMissing = async (path) => {
      const response = await fetch(service.webUrl + path);
      if (response.status === 404) return (await response.json()).error === 'there is nothing at this path';
      await response.body.cancel();
      return false;
    };
    try {
      assert.ok(await isMissing('/api/nothing'));
      for (const [path] of promised('route')) assert.ok(!(await isMissing(path)), path);
    } finally {
      await service.stop();
    }
  });
});
