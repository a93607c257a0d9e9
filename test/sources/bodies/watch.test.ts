import assert from 'node:assert/strict';
import { appendFileSync, mkdirSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DEFAULTS } from '../../../src/config/schema.js';
import { startWatch } from '../../../src/sources/bodies/watch.js';
import { readCaptures } from '../../../src/sources/files/captures.js';
import { scratch } from '../../support/scratch.js';
import { until } from '../../support/until.js';
import { jsonLines, replyWith } from '../files/logs.js';

const OPUS = 'claude-opus-4-8';
const HAIKU = 'claude-haiku-4-5';

const requestText = (bytes, model = OPUS) =>
  JSON.stringify({ model, messages: [{ role: 'user', content: 'x'.repeat(bytes) }], betas: ['one', 'two'] });
const replyText = (tokens, model) => JSON.stringify(replyWith(tokens, model));
const link = (name, reply = name) => ({
  request_file: `${name}.request.json`,
  response_file: `${reply}.response.json`,
});

/** Writes a file as if at this second of 1970. */
function put(dir, name, text, second) {
  writeFileSync(join(dir, name), text);
  if (second) utimesSync(join(dir, name), second, second);
}

/** Each request's name with the input count that it was paired with. Files are written a second apart. */
async function pairsOf(files) {
  const dir = scratch();
  Object.entries(files).forEach(([name, text], index) => put(dir, name, text, index + 1));
  const pairs = {};
  for await (const { capture, where, fault } of readCaptures(dir, DEFAULTS)) {
    if (fault) pairs.fault = fault.replace(dir, 'DIR');
    else pairs[/(\w+)\.request/.exec(where)[1]] = capture.usage?.input ?? null;
  }
  return pairs;
}

describe('pairing the files of a raw-bodies folder', () => {
  const twins = {
    'a.request.json': requestText(2800),
    'b.request.json': requestText(2800),
    'y.response.json': replyText(1001),
    'z.response.json': replyText(1002),
  };

  it('goes by the index, and past a line of it that is broken', async () => {
    const index = `${jsonLines([link('a', 'y')])}{"cut\n${JSON.stringify(link('../../b', 'z'))}`;
    const fault = 'DIR/index.jsonl:2: not valid JSON';
    assert.deepEqual(await pairsOf({ ...twins, 'index.jsonl': index }), { a: 1001, b: 1002, fault });
  });

  it('with no index, gives a reply to the last attempt', async () => {
    const { 'z.response.json': _, ...retried } = twins;
    assert.deepEqual(await pairsOf(retried), { a: null, b: 1001 });
  });

  it('with no index, tells overlapping requests apart by model and size', async () => {
    const pairs = await pairsOf({
      'large.request.json': requestText(28_000),
      'small.request.json': requestText(21_000),
      'title.request.json': requestText(28_000, HAIKU),
      'x.response.json': replyText(10_000),
      'y.response.json': replyText(7400, `${HAIKU}-20251001`),
      'z.response.json': replyText(7500),
    });
    assert.deepEqual(pairs, { large: 10_000, small: 7500, title: 7400 });
  });

  it('never gives a reply to a later request', async () => {
    assert.deepEqual(await pairsOf({ 'y.response.json': replyText(5), 'a.request.json': requestText(9) }), {
      a: null,
    });
  });

  it('estimates a request whose reply is cut, and says so', async () => {
    const pairs = await pairsOf({ 'a.request.json': requestText(9), 'y.response.json': '{"id":"m' });
    assert.deepEqual(pairs, { a: null, fault: 'DIR/y.response.json: the JSON is cut short' });
  });

  it('refuses a folder of other files', async () => {
    assert.match(
      (await pairsOf({ 'notes.json': '{}' })).fault,
      /^DIR: is a folder with no \*\.request\.json/,
    );
  });
});

describe('watching a raw-bodies folder', () => {
  let dir, watch, events, troubles;
  const sent = () => events.filter(({ type }) => type === 'request').map(({ sourceKey }) => sourceKey[0]);

  function start(seen = []) {
    watch = startWatch(dir, {
      analysis: { send: (event) => events.push(event), idle: async () => {} },
      hasSource: (key) => seen.includes(key),
      onTrouble: (trouble) => troubles.push(trouble),
      limits: { ...DEFAULTS, maxBodyBytes: 10_000 },
    });
  }

  function exchange(name, request = requestText(100), second = undefined) {
    put(dir, `${name}.request.json`, request, second);
    put(dir, `${name}.response.json`, replyText(30));
    appendFileSync(join(dir, 'index.jsonl'), jsonLines([link(name)]));
  }

  beforeEach(() => ([dir, events, troubles] = [scratch(), [], []]));
  afterEach(() => watch?.stop());

  it('gives old and new exchanges to the analysis once, less those of an earlier run', async () => {
    exchange('a');
    exchange('b');
    start(['a.request.json']);
    await until(() => sent().length > 0);
    appendFileSync(join(dir, 'index.jsonl'), jsonLines([link('b')]));
    exchange('c');
    await until(() => sent().includes('c'));
    assert.deepEqual([sent(), troubles], [['b', 'c'], []]);
    assert.deepEqual(
      events.slice(0, 4).map(({ type }) => type),
      ['request', 'reply', 'data', 'end'],
    );
    assert.deepEqual(events[0].headers, { 'anthropic-beta': 'one,two' });
  });

  it('waits for a file and for an index line that are half written', async () => {
    exchange('a', requestText(100).slice(0, 50));
    exchange('b');
    put(dir, 'c.request.json', requestText(100));
    const line = jsonLines([link('c')]);
    appendFileSync(join(dir, 'index.jsonl'), line.slice(0, 20));
    start();
    await until(() => sent().includes('b'));
    put(dir, 'a.request.json', requestText(100));
    put(dir, 'c.response.json', replyText(30));
    appendFileSync(join(dir, 'index.jsonl'), line.slice(20));
    await until(() => sent().length === 3);
    assert.deepEqual([sent().sort(), troubles], [['a', 'b', 'c'], []]);
  });

  it('counts a damaged or oversized request as a drop, and goes on', async () => {
    exchange('a', '{"model":', 1);
    exchange('b', requestText(20_000), 2);
    exchange('c');
    start();
    await until(() => sent().length > 0);
    assert.deepEqual([sent(), troubles.map(({ reason }) => reason)], [['c'], ['malformed', 'body_size']]);
  });

  it('makes the folder private, and follows it when it is deleted and made again', async () => {
    dir = join(dir, 'bodies');
    start();
    assert.equal(statSync(dir).mode & 0o777, 0o700);
    exchange('a');
    await until(() => sent().length === 1);
    rmSync(dir, { recursive: true });
    await until(() => troubles.length > 0);
    mkdirSync(dir);
    exchange('b');
    await until(() => sent().length === 2);
    assert.deepEqual(
      troubles.map(({ reason }) => reason),
      ['watch'],
    );
  });

  it('refuses a file for a folder', () => {
    dir = join(scratch({ file: '' }), 'file');
    assert.throws(() => start(), /it is not a folder; check --watch/);
  });
});
