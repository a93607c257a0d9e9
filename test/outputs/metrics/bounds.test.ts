import assert from 'node:assert/strict';
import fc from 'fast-check';
import { parseSamples, total } from '../../support/prometheus.js';
import { makeBoot, row } from '../report/boots.js';
import { DAY_MS, startMetrics, stored } from './state.js';

const times = (count, make) => Array.from({ length: count }, (_, n) => make(n));
const projects = ({ by }) => Object.keys(by('claude_boot_tokens', 'project')).sort();

describe('the cap on components', () => {
  it('keeps the largest, and folds the rest into one row a category', () => {
    const { boot, samples } = startMetrics({ maxComponents: 2 });
    boot();
    const tools = samples('claude_boot_component_tokens', { category: 'tool' });
    assert.deepEqual(
      tools.map(({ labels, value }) => [labels.component, labels.plugin, value]),
      [
        ['Bash', 'core', 4000],
        ['(other)', '(other)', 1000],
      ],
    );
  });

  it('keeps every sum, and every series distinct, whatever the names and caps', () => {
    const name = fc.oneof(
      fc.constantFrom('(other)', '', 'a\n', 'a ', '\ud800', '\ud801', '"\\'),
      fc.string({ unit: 'binary', maxLength: 40 }),
    );
    const rows = fc.array(
      fc
        .tuple(fc.constantFrom('tool', 'memory', 'conversation'), name, fc.nat(5000), name, name)
        .map(([category, name, size, plugin, group]) => row(category, name, size, { plugin, group })),
      { maxLength: 30 },
    );
    const holds = (rows, maxComponents, hashNames) => {
      const { boot, samples } = startMetrics({ maxComponents, hashNames, maxLabelLength: 16 });
      boot({ rows });
      const found = samples('claude_boot_component_tokens');
      assert.equal(total(found), makeBoot({ rows }).boot_tokens);
      for (const { labels, value } of samples('claude_boot_category_tokens')) {
        assert.equal(total(found.filter((one) => one.labels.category === labels.category)), value);
      }
      assert.ok(found.length <= maxComponents + 2);
      assert.equal(new Set(found.map(({ labels }) => JSON.stringify(labels))).size, found.length);
      for (const value of found.flatMap(({ labels }) => Object.values(labels))) {
        assert.ok(value.isWellFormed() && [...value].length <= 16);
      }
    };
    const caps = fc.integer({ min: 1, max: 12 });
    fc.assert(fc.property(rows, caps, fc.boolean(), holds), { seed: 1, numRuns: 150 });
  });

  it('also bounds the names of calls, and goes on counting those that it has', () => {
    const { request, by } = startMetrics({ maxComponents: 2 });
    request({ calls: ['a', 'b', 'c', 'd', 'a'].map((name) => row('tool', name)) });
    assert.deepEqual(by('claude_tool_calls_total', 'component'), { a: 2, b: 1, '(other)': 2 });
  });

  it('is not needed with --detail category, where no series names a component', () => {
    const { boot, request, text, samples } = startMetrics({ detail: 'category' });
    boot();
    request({ calls: [row('tool', 'Bash')] });
    assert.doesNotMatch(text(), /component=/);
    assert.equal(total(samples('claude_boot_category_tokens')), 10_000);
  });
});

describe('the cap on profiles', () => {
  it('removes the idlest, where a later turn is a sign of life', () => {
    const state = startMetrics({ maxProfiles: 2 });
    for (const project of ['a', 'b']) state.boot({ profile: { project } });
    state.request({ profile: { project: 'a' } });
    state.boot({ profile: { project: 'c' } });
    assert.deepEqual(projects(state), ['a', 'c']);
    assert.deepEqual(state.by('bootgauge_evicted_profiles_total', 'reason'), { cap: 1, idle: 0 });
  });

  it('bounds every family of series, counters and histograms too', () => {
    const { boot, request, text } = startMetrics({ maxProfiles: 3, maxComponents: 4 });
    const seriesAfter = (round) => {
      times(30, (n) => {
        const profile = { project: `p${round}-${n}`, user: `u${round}-${n}`, model: `m${round}-${n}` };
        boot({ profile, client_version: `${round}.${n}` });
        times(30 * round, (k) => request({ profile, status: 400 + k, calls: [row('tool', `t${k}`)] }));
      });
      return parseSamples(text()).length;
    };
    assert.equal(seriesAfter(1), seriesAfter(3));
    assert.doesNotMatch(text(), /"[pum]1-/);
  });

  it('never makes a counter fall that a remaining profile shares', () => {
    const { request, values } = startMetrics({ maxProfiles: 1 });
    for (const agent of ['a', 'b', 'c']) {
      request({ profile: { agent }, calls: [row('tool', 'Bash')], durationSeconds: 1 });
    }
    assert.deepEqual(values('claude_tool_calls_total'), [3]);
    assert.deepEqual(values('claude_api_duration_seconds_count'), [3]);
  });
});

describe('the expiry of profiles', () => {
  it('removes every series of an idle one, with no traffic to prompt it', () => {
    const { boot, request, clock, text, by } = startMetrics({ profileExpiryDays: 2 });
    boot();
    request({ calls: [row('tool', 'Bash')] });
    clock.ms += 2 * DAY_MS;
    assert.match(text(), /^claude_/m);
    clock.ms += 1;
    assert.doesNotMatch(text(), /^claude_/m);
    assert.deepEqual(by('bootgauge_evicted_profiles_total', 'reason'), { cap: 0, idle: 1 });
  });

  for (const [profileExpiryDays, kept] of [
    [30, ['new']],
    [0, ['new', 'old']],
  ]) {
    it(`restores ${kept.join(' and ')} boots with ${profileExpiryDays} days`, () => {
      const state = startMetrics({ profileExpiryDays });
      state.metrics.restore([
        stored({ profile: { project: 'new' }, calibrated: false }),
        stored({ profile: { project: 'new' }, time: '2025-01-01T00:00:00.000Z' }),
        stored({ profile: { project: 'old' }, time: '2026-01-01T00:00:00.000Z' }),
      ]);
      assert.deepEqual(projects(state), kept);
      assert.equal(total(state.samples('bootgauge_evicted_profiles_total')), 0);
    });
  }
});

describe('label values', () => {
  const componentsOf = (rows, settings) => {
    const { boot, by } = startMetrics(settings);
    boot({ rows });
    return Object.keys(by('claude_boot_component_tokens', 'component'));
  };

  it('keep quotes, backslashes and any script, and lose control characters', () => {
    assert.deepEqual(componentsOf([row('memory', 'C:\\a "港" 🚢\n} 1', 9)]), ['C:\\a "港" 🚢 } 1']);
  });

  it('stay apart when they are cut', () => {
    const rows = ['a', 'b'].map((end) => row('memory', '🚢'.repeat(50) + end, 9));
    const names = componentsOf(rows, { maxLabelLength: 20 });
    assert.equal(names.length, 2);
    for (const name of names) assert.match(name, /^🚢{11}~[0-9a-f]{8}$/u);
  });

  it("hold none of the users' names with --hash-names", () => {
    const { boot, request, text, values } = startMetrics({ hashNames: true });
    boot();
    const calls = [row('mcp_tool', 'mcp__charts__plot', 0, { group: 'charts' })];
    request({ profile: { agent: 'pilot' }, calls });
    assert.doesNotMatch(text(), /harbour|"ada"|pilot|charts|radio|dock-kit|logbook|CLAUDE\.md|Conduct/i);
    assert.deepEqual(values('claude_boot_component_tokens', { agent: 'main', component: 'Bash' }), [4000]);
    const [, component] = /^claude_tool_calls_total.*component="(\w+)"/m.exec(text());
    assert.deepEqual(values('claude_boot_component_tokens', { component, plugin: 'core' }), [1200]);
  });

  it('hash alike wherever the salt is the same', () => {
    const hashed = (hashSalt) => componentsOf([row('skill', 'logbook', 9)], { hashNames: true, hashSalt });
    assert.deepEqual(hashed('a'), hashed('a'));
    assert.notDeepEqual(hashed('a'), hashed('b'));
  });
});
