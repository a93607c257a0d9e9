import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { analyse } from '../../../src/analysis/analyse.js';
import { loadCounter } from '../../../src/analysis/tokens/counter.js';
import {
  baselineOf,
  checkReplaceable,
  readBaseline,
  writeBaseline,
} from '../../../src/actions/check/baseline.js';
import { portableEntries } from '../../../src/actions/check/portable.js';
import { judge } from '../../../src/actions/check/verdict.js';
import { loadConfig } from '../../../src/config/load.js';
import { DEFAULTS } from '../../../src/config/schema.js';
import { tokensOf } from '../../../src/wire/counts.js';
import { bootRequest, prose, tool } from '../../support/requests.js';
import { scratch } from '../../support/scratch.js';

const configWith = (flags) => loadConfig({ flags: new Map(Object.entries(flags)) });
const fileOf = (text) => join(scratch({ f: text }), 'f');

describe('a budget', () => {
  let counter;
  before(async () => (counter = await loadCounter()));

  function measured(options = {}, inputTokens = undefined, edit = (json) => json) {
    const capture = JSON.parse(edit(JSON.stringify(bootRequest(options))));
    const boot = analyse({ ...capture, usage: tokensOf({ input_tokens: inputTokens }) }, counter, DEFAULTS);
    return { boot, baseline: baselineOf(boot, portableEntries(capture.request, counter)) };
  }

  const against = (then, now, flags = {}) =>
    judge(now.boot, configWith(flags), { before: then.baseline, after: now.baseline });

  it('holds the calibrated total to --max-tokens, to the token', () => {
    const { boot } = measured({}, 9000);
    const isOk = (limit) => judge(boot, configWith({ 'max-tokens': limit })).ok;
    assert.deepEqual([isOk(boot.boot_tokens), isOk(boot.boot_tokens - 1)], [true, false]);
  });

  it('holds categories, servers, plugins and memory files to their limits', () => {
    const { boot } = measured();
    const { results, largest, notes } = judge(
      boot,
      configWith({
        'max-category-tokens': 'skill=100000',
        'max-server-tokens': '*=100,chrats=5',
        'max-plugin-tokens': { 'dock-kit': 1 },
        'max-memory-tokens': './CLAUDE.md=1',
      }),
    );
    assert.deepEqual(
      results.map(({ ok, kind, name }) => `${ok ? 'ok' : 'over'} ${kind} ${name}`),
      [
        'over server charts',
        'over plugin dock-kit',
        'over memory CLAUDE.md',
        'ok category skill',
        'ok server chrats',
        'ok server radio',
      ],
    );
    const charts = boot.components.filter(({ group }) => group === 'charts');
    assert.equal(
      results[0].tokens,
      charts.reduce((sum, row) => sum + row.estimated_tokens, 0),
    );
    assert.match(largest[0].name, /^mcp__charts__/);
    assert.deepEqual(notes, ['This boot has no server named chrats.']);
  });

  it('refuses a limit that it cannot read', () => {
    assert.throws(
      () => configWith({ 'max-category-tokens': 'skills=5' }),
      /must be limits for system_prompt/,
    );
    assert.throws(() => configWith({ 'max-server-tokens': '500' }), /such as name=2000/);
    assert.throws(() => configWith({ 'max-growth': '0.05' }), /or a percentage such as 5%/);
  });

  it('has one baseline for any path, day, prompt, user and calibration', () => {
    const placed = (home, root) => (json) =>
      json
        .replaceAll(/\/[^ "]*\/ABOVE/g, `${root}/CLAUDE.md`)
        .replace('NOTES', `${home}/.claude/projects/${root.replaceAll('/', '-')}/memory/`);
    const options = {
      system: 'Your notes are in `NOTES`.',
      memory: { ABOVE: '# All\nBe brief.', 'CLAUDE.md': '# Web' },
    };
    const here = measured(
      { ...options, cwd: '/home/al/repo/web' },
      9000,
      placed('/home/al', '/home/al/repo'),
    );
    const there = measured(
      {
        ...options,
        cwd: '/builds/group/a/long/way/down/web',
        day: '2027-01-31',
        prompt: prose(9),
        device: 'other',
      },
      undefined,
      placed('/root', '/builds/group/a/long/way/down'),
    );
    assert.deepEqual(there.baseline, here.baseline);
    assert.ok(here.baseline.components.some(({ group }) => group === '../CLAUDE.md'));
  });

  it('names what was added, grown and removed, and allows growth in tokens or percent', () => {
    const then = measured();
    const now = measured({
      mcpTools: [tool('mcp__charts__plot', prose(90)), tool('mcp__charts__zoom', prose(40))],
    });
    const { ok, baseline } = against(then, now);
    assert.equal(ok, false);
    assert.deepEqual(
      baseline.changes.map(({ change, name }) => `${change} ${name.slice(13)}`),
      ['grown plot', 'added zoom', 'removed export'],
    );
    assert.equal(baseline.delta_tokens, now.boot.estimated_boot_tokens - then.boot.estimated_boot_tokens);

    const percent = (100 * baseline.delta_tokens) / baseline.before_tokens;
    const limits = [
      baseline.delta_tokens,
      baseline.delta_tokens - 1,
      `${Math.ceil(percent)}%`,
      `${Math.floor(percent)}%`,
    ];
    assert.deepEqual(
      limits.map((limit) => against(then, now, { 'max-growth': limit }).ok),
      [true, false, true, false],
    );
    assert.equal(against(now, then).ok, true);
  });

  it('does not call a new tokenizer growth, and sees an edit through one', () => {
    const then = measured({ model: 'claude-opus-4-5' });
    const same = against(then, measured());
    assert.deepEqual([same.ok, same.baseline.changes], [true, []]);
    assert.match(same.notes[0], /made with the model claude-opus-4-5, this boot with claude-opus-4-8/);
    const { changes } = against(
      then,
      measured({ hook: 'High water is at noon. Low water is at six.' }),
    ).baseline;
    assert.deepEqual(
      changes.map(({ change, name }) => [change, name]),
      [['grown', 'SessionStart']],
    );
    assert.ok(changes[0].delta_tokens < 15);
  });

  it('stores a baseline as a component a line, and reads it as Windows saves it', () => {
    const { baseline } = measured();
    const path = fileOf('');
    writeBaseline(path, baseline);
    const text = readFileSync(path, 'utf8');
    assert.equal(text.match(/^ {4}\{"category".*\},?$/gm).length, baseline.components.length);
    assert.deepEqual(
      readBaseline(fileOf(Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'))),
      baseline,
    );
  });

  it('replaces a baseline with a merge conflict, and never a newer one or another file', () => {
    const conflict = fileOf('{\n  "bootgauge_baseline": 1,\n<<<<<<< ours\n}');
    assert.throws(() => readBaseline(conflict), /f:3: not valid JSON; write it again with --update/);
    checkReplaceable(conflict);
    for (const use of [readBaseline, checkReplaceable]) {
      assert.throws(() => use(fileOf('{"bootgauge_baseline": 2}')), /version 2 baseline; upgrade/);
      assert.throws(() => use(fileOf('{"name": "a package"}')), /not a baseline/);
    }
  });

  describe('with a server that had not connected', () => {
    function withoutCharts(options = {}) {
      const { boot, baseline } = measured({ mcpTools: [], instructions: {}, ...options });
      return { boot: { ...boot, pending_servers: ['charts'] }, baseline };
    }

    it("counts the server's size in the baseline, so that it hides no growth", () => {
      const then = measured();
      const same = against(then, withoutCharts());
      assert.deepEqual([same.ok, same.baseline.changes], [true, []]);
      assert.match(same.notes[0], /had not connected: charts/);
      assert.equal(against(then, withoutCharts({ hook: prose(3) })).ok, false);
      assert.equal(against(then, withoutCharts(), { 'max-server-tokens': 'charts=100' }).ok, false);
    });

    it('does not pass while its size is unknown, unless the baseline was written without it too', () => {
      const now = withoutCharts();
      const { ok, results } = judge(now.boot, configWith({ 'max-tokens': 100_000 }));
      assert.deepEqual([ok, results[0].kind, results[0].name], [false, 'unconnected', 'charts']);
      assert.equal(against({ baseline: baselineOf(now.boot, now.baseline.components) }, now).ok, true);
    });
  });

  it("finds no change from the first release's baseline where only our names and cuts differ", () => {
    const options = {
      mcpTools: [tool('mcp__acme_docs__find')],
      instructions: { 'acme.docs': 'Search first.' },
      skills: { 'anthropic-skills:pdf': 'Reads PDF files.' },
    };
    const now = measured(options);
    const { naming, components, ...head } = now.baseline;
    const old = components.flatMap((entry) => {
      if (entry.group === 'acme.docs')
        return { ...entry, group: 'acme_docs', name: entry.name.replace('.', '_') };
      if (entry.category === 'skill') return { ...entry, plugin: 'anthropic-skills' };
      if (entry.name !== 'Conduct') return entry;
      const part = (name, tokens, qwen_tokens) => ({ ...entry, name, tokens, qwen_tokens });
      return [part('Conduct', entry.tokens - 13, entry.qwen_tokens - 11), part('A paragraph', 10, 10)];
    });
    const then = { baseline: { ...head, components: old } };
    assert.deepEqual(against(then, now).baseline.changes, []);
    const grown = against(
      then,
      measured({ ...options, mcpTools: [tool('mcp__acme_docs__find', prose(40))] }),
    );
    assert.deepEqual(
      grown.baseline.changes.map(({ change, name }) => `${change} ${name}`),
      ['grown mcp__acme_docs__find'],
    );
  });

  it('refuses a baseline in a legacy encoding', () => {
    const text = JSON.stringify(measured({ skills: { 'caf\xe9': 'Orders coffee.' } }).baseline);
    assert.throws(() => readBaseline(fileOf(Buffer.from(text, 'latin1'))), /not UTF-8/);
  });
});
