import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gatherOverview } from '../../../src/history/queries/overview.js';
import { gatherRecap } from '../../../src/history/queries/recap.js';
import { gatherSavings, gatherUnused } from '../../../src/history/queries/unused.js';
import { renderRecap } from '../../../src/outputs/report/recap.js';
import { renderUnused } from '../../../src/outputs/report/unused.js';
import { dayOf } from '../../../src/base/day.js';
import { scratch } from '../../support/scratch.js';
import { BASE_ROWS, bootOf, cents, openStore, row, turnOf } from '../observations.js';

const DAY_MS = 86_400_000;
const plot = row('mcp_tool', 'mcp__charts__plot', 1500);
const logbook = row('skill', 'logbook', 200);
const sonar = row('tool', 'Sonar', 1000);

/** So many sessions of one turn each. Release 2.1.200 has no note around the deny rules. */
const sessions = (count, rows, { calls = [], ...fields } = {}) =>
  Array.from({ length: count }, () =>
    bootOf([...BASE_ROWS, ...rows], { client_version: '2.1.200', ...fields }),
  ).flatMap((boot) => [boot, turnOf(boot, { calls })]);

/** Judges a history on a machine whose home has these files. `cwd` is below that home. */
function judged(events, { files = {}, cwd = '', filter = {} } = {}) {
  const home = scratch();
  const texts = typeof files === 'function' ? files(home) : files;
  writeFiles(home, texts);
  const { record, history } = openStore();
  record(...events);
  const environment = { env: { HOME: home }, cwd: join(home, cwd), managedDir: join(home, 'managed') };
  const findings = gatherUnused(history, filter, { environment });
  return {
    ...findings,
    history,
    environment,
    reasons: Object.fromEntries(findings.unused.map(({ name, reason }) => [name, reason])),
    tokens: Object.fromEntries(findings.savings.map(({ name, saving }) => [name, saving.tokens])),
  };
}

function writeFiles(home, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(home, name)), { recursive: true });
    writeFileSync(join(home, name), typeof content === 'string' ? content : JSON.stringify(content));
  }
}

describe('the judge', () => {
  it('advises nothing before ten sessions of one project, and says how many more it takes', () => {
    const few = judged([...sessions(7, [plot]), ...sessions(6, [plot], { profile: { project: 'quay' } })]);
    assert.deepEqual(
      [few.savings, few.sessions_needed, few.reasons],
      [[], 3, { charts: 'too_few_sessions' }],
    );
    assert.equal(few.unused[0].why, 'in harbour, loaded in 7 sessions; 3 more sessions will tell');
    assert.doesNotMatch(renderUnused({ since: null, sessions: 13, ...few }, 'md'), /mcp remove/);
  });

  it('counts a saving net of its deny rule, and holds that to 100 tokens', () => {
    const agents = [row('agent', 'pilot', 115), row('agent', 'clerk', 114), row('agent', 'cook', 15)];
    const { tokens, reasons } = judged(sessions(10, [plot, logbook, ...agents]));
    assert.deepEqual(tokens, { charts: 1500, logbook: 200, pilot: 100 });
    assert.deepEqual([reasons.clerk, reasons.cook], ['small', 'no_gain']);
  });

  it('takes off the note that the first deny rule brings, once', () => {
    const pilot = row('agent', 'pilot', 200);
    const later = { client_version: '2.1.353' };
    assert.deepEqual(judged(sessions(10, [sonar, pilot], later)).tokens, { Sonar: 745, pilot: 185 });
    assert.equal(judged(sessions(10, [pilot], later)).reasons.pilot, 'no_gain');
    const files = { '.claude/settings.json': { permissions: { deny: ['Bash(rm *)'] } } };
    assert.deepEqual(judged(sessions(10, [pilot], later), { files }).tokens, { pilot: 185 });
  });

  it('advises no single tool of a server that is in use', () => {
    const others = [
      row('mcp_tool', 'mcp__charts__save', 900),
      row('deferred_tool', 'mcp__charts__wipe', 130),
    ];
    assert.deepEqual(judged(sessions(10, [plot, ...others], { calls: [plot] })).savings, []);
  });

  it('counts a partial boot against a built-in tool only if its release is known to have that', () => {
    const after = (client_version) =>
      judged([
        ...sessions(9, [logbook], { client_version, fidelity: 'partial' }),
        ...sessions(1, [logbook, sonar]),
      ]);
    assert.deepEqual(after('2.1.163').reasons, { Sonar: 'too_few_sessions', logbook: null });
    assert.deepEqual(after('2.1.200').reasons, { Sonar: null, logbook: null });
  });

  const NEEDS_LOGBOOK = { 'work/harbour/CLAUDE.md': 'Always use the `logbook` skill.' };
  const WAYS_TO_THE_FOLDER = {
    'the current folder': { cwd: 'work/harbour', files: NEEDS_LOGBOOK },
    "the client's list of projects": {
      files: (home) => ({
        ...NEEDS_LOGBOOK,
        '.claude.json': { projects: { [join(home, 'work/harbour')]: {} } },
      }),
    },
    "the client's transcripts": {
      files: (home) => ({
        ...NEEDS_LOGBOOK,
        '.claude/projects/-work-harbour/one.jsonl': { type: 'user', cwd: join(home, 'work/harbour') },
      }),
    },
  };
  for (const [way, machine] of Object.entries(WAYS_TO_THE_FOLDER)) {
    it(`reads what a project needs, finding it by ${way}`, () =>
      assert.deepEqual(judged(sessions(10, [logbook]), machine).reasons, { logbook: 'needed' }));
  }

  it("goes by the user's own files where a project's folder is not known", () => {
    const files = { ...NEEDS_LOGBOOK, '.claude/CLAUDE.md': 'Plot with `mcp__charts__plot`.' };
    assert.deepEqual(judged(sessions(10, [plot, logbook]), { files }).reasons, {
      charts: 'needed',
      logbook: null,
    });
  });

  it('gives the setting that trim would write, and is silent once that is set', () => {
    const files = { 'harbour/.mcp.json': { mcpServers: { charts: {} } } };
    assert.equal(
      judged(sessions(10, [plot]), { files, cwd: 'harbour' }).savings[0].turn_off,
      'in .claude/settings.local.json, add "charts" to disabledMcpjsonServers, or: claude mcp remove charts',
    );
    files['harbour/.claude/settings.local.json'] = { disabledMcpjsonServers: ['charts'] };
    assert.deepEqual(judged(sessions(10, [plot]), { files, cwd: 'harbour' }).reasons, {
      charts: 'turned_off',
    });
  });

  it("gives the path of a plugin's skill, which no setting hides", () => {
    const [mooring, filing] = [row('skill', 'kit:mooring', 200), row('skill', 'kit:filing', 200)];
    const files = (home) => ({
      '.claude/settings.json': { enabledPlugins: { 'kit@market': true } },
      '.claude/plugins/installed_plugins.json': {
        plugins: { 'kit@market': [{ installPath: join(home, 'kit') }] },
      },
      'kit/skills/filing/SKILL.md': 'File it.',
    });
    const [finding] = judged(sessions(10, [mooring, filing], { calls: [mooring] }), { files }).unused;
    assert.equal(finding.reason, 'no_lever');
    assert.match(finding.turn_off, /disable-model-invocation: true in \S+\/kit\/skills\/filing\/SKILL\.md;/);
  });

  it('takes the size, the sessions and the dollars of a saving from one project', () => {
    const small = row('mcp_tool', 'mcp__charts__plot', 150);
    const { unused } = judged([
      ...sessions(12, [plot]),
      ...sessions(10, [small], { profile: { project: 'quay' } }),
    ]);
    const [{ tokens, saving }] = unused;
    assert.deepEqual([tokens, saving.project, saving.tokens, saving.sessions], [1500, 'harbour', 1500, 12]);
    // Twelve requests a day, each read from the cache at $0.50 a million.
    assert.equal(cents(saving.monthly_usd), cents((1500 * 12 * 30 * 0.5) / 1e6));
  });

  it('finds the same largest savings when it is asked for only a few', () => {
    const events = [300, 900, 500, 700].flatMap((tokens, at) =>
      sessions(10 + at, [sonar, row('skill', `chore-${at}`, tokens)], { profile: { project: `pier-${at}` } }),
    );
    const { history, environment, savings } = judged(events);
    assert.deepEqual(gatherSavings(history, {}, { environment, limit: 3 }).savings, savings.slice(0, 3));
  });

  it("gives scan and recap the same saving, and a week's recap the calls of the whole month", () => {
    const time = new Date(Date.now() - 12 * DAY_MS).toISOString();
    const { history, savings } = judged([
      ...sessions(1, [plot, logbook], { time, calls: [logbook] }),
      ...sessions(10, [plot, logbook]),
    ]);
    const recap = gatherRecap(history, { since: dayOf(Date.now() - 6 * DAY_MS) });
    assert.deepEqual([recap.savings, gatherOverview(history, {}).savings], [savings, savings]);
    assert.match(
      renderRecap(recap, 'md'),
      /- MCP server charts: 1,500 tokens, \$[\d.]+ a month, never called in 11 sessions of harbour\. To drop it: [^\n]*\n\n/,
    );
  });
});
