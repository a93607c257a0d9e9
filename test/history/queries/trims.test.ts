import assert from 'node:assert/strict';
import { gatherRecap } from '../../../src/history/queries/recap.js';
import { explainedDiff } from '../../../src/history/queries/trims.js';
import { saveTrim } from '../../../src/history/trims.js';
import { renderDiff } from '../../../src/outputs/report/diff.js';
import { renderRecap } from '../../../src/outputs/report/recap.js';
import { BASE_ROWS, bootOf, noon, openStore, row, turnOf } from '../observations.js';

const [plot, wakeup] = [row('mcp_tool', 'mcp__charts__plot', 1000), row('tool', 'ScheduleWakeup', 1700)];
const workflow = (tokens) => row('tool', 'Workflow', tokens);
const UPGRADE = { client_version: '2.1.400' };

const on = (day, rows, more) => bootOf([...BASE_ROWS, ...rows], { time: noon(`2026-12-0${day}`), ...more });

/** A history with a trim of both on the third day. */
function trimmed(boots, fields = {}) {
  const { record, history, dataDir } = openStore();
  record(...boots.flatMap((boot) => [boot, turnOf(boot)]));
  saveTrim(dataDir, {
    ...{
      schema: 1,
      id: 'a',
      time: noon('2026-12-03'),
      undone_time: null,
      project: 'harbour',
      scope: 'local',
    },
    ...{ client_version: '2.1.300', promised_tokens: 2650, also_changed: [] },
    removed: [
      { kind: 'mcp_server', name: 'charts' },
      { kind: 'tool', name: 'ScheduleWakeup' },
    ],
    edit: { path: 'settings.json', entries: [], reverse: [], digest: '', created: [] },
    ...fields,
  });
  return {
    diff: explainedDiff(history, boots.at(-2), boots.at(-1)),
    recap: (format, since = '2026-12-02') =>
      renderRecap(gatherRecap(history, { since }, noon('2026-12-08')), format),
  };
}

const causesOf = ({ diff }) => diff.causes.map((one) => `${one.kind} ${one.change} ${one.delta_tokens}`);

describe('a trim in the history', () => {
  it('is the cause of what it took out and of nothing else, with the saving that was realised', () => {
    const found = trimmed([on(1, [plot, wakeup]), on(4, [row('skill', 'new', 90)])]);
    assert.deepEqual(causesOf(found), ['trim added -2700', 'skill added 90']);
    assert.match(found.recap('md'), /- 2026-12-04: trim of 2026-12-03 applied \(-2,700\)/);
    assert.match(found.recap('md'), /realised a saving of 2,700 tokens a boot; 2,650 were promised\.\n/);
    assert.match(found.recap('line'), /the trim of 2026-12-03 saves 2,700 tokens a boot/);
  });

  it('is found after a session that was still open', () => {
    assert.deepEqual(causesOf(trimmed([on(4, [plot, wakeup]), on(5, [])])), ['trim added -2700']);
  });

  it('is no cause before its time, or in another project', () => {
    for (const fields of [{ time: noon('2026-12-07') }, { project: 'other' }]) {
      assert.deepEqual(causesOf(trimmed([on(1, [plot]), on(4, [])], fields)), ['mcp_server removed -1000']);
    }
  });

  it('is the cause of what comes back when it is undone', () => {
    const found = trimmed([on(4, []), on(6, [plot, wakeup])], { undone_time: noon('2026-12-05') });
    assert.deepEqual([causesOf(found), found.diff.trims], [['trim removed 2700'], []]);
  });

  const change = (kind, name, path, restored_time = null) => ({
    kind,
    name,
    entry: { path },
    parts: [],
    restored_time,
  });
  const DENIED = change('tool', 'ScheduleWakeup', ['permissions', 'deny']);

  it('counts what auto mode adds by quoting its deny rules', () => {
    for (const name of ['auto mode rules', 'unrecognised text']) {
      const found = trimmed([on(1, [wakeup]), on(4, [row('reminder', name, 250)])], { changes: [DENIED] });
      assert.deepEqual([causesOf(found), found.diff.trims[0].realised_tokens], [['trim added -1450'], 1450]);
    }
  });

  it('gets no credit for a change after it was undone', () => {
    const undone = {
      undone_time: noon('2026-12-05'),
      also_changed: [JSON.stringify(['tool', 'Workflow', ''])],
    };
    const found = trimmed(
      [on(1, [plot, workflow(900)]), on(4, [workflow(800)]), on(6, [workflow(300)])],
      undone,
    );
    assert.deepEqual(causesOf(found), ['settings changed -500']);
    assert.match(found.recap('md'), /MCP server charts removed \(-1,000\)/);
    assert.doesNotMatch(found.recap('md'), /trim of/);
  });

  it('is partly undone by a restore, and gets no credit when the restored thing goes later', () => {
    const restored = noon('2026-12-05');
    const memory = row('system_prompt', 'Memory', 800);
    const fields = {
      changes: [
        DENIED,
        change('mcp_server', 'charts', ['disabledMcpjsonServers'], restored),
        change('switch', 'auto-memory', ['autoMemoryEnabled'], restored),
      ],
      also_changed: [JSON.stringify(['system_prompt', 'Memory', ''])],
    };
    const boots = [on(1, [plot, wakeup, memory]), on(4, []), on(6, [plot, memory])];
    assert.match(
      renderDiff(trimmed(boots, fields).diff, 'md'),
      /trim of 2026-12-03 partly undone +\| +\+1,800/,
    );
    const later = trimmed([...boots, on(7, [])], fields);
    assert.deepEqual(causesOf(later), ['mcp_server removed -1000', 'settings changed -800']);
    assert.match(
      later.recap('md'),
      /saving of 1,700 tokens a boot; 2,650 were promised, before you restored charts/,
    );
  });

  it('has removed a server that went whole, and changed one that lost only tools', () => {
    const [zoom, pan] = ['zoom', 'pan'].map((name) => row('mcp_tool', `mcp__charts__${name}`, 100));
    const table = (boots, fields) => renderDiff(trimmed(boots, fields).diff, 'md');
    assert.match(table([on(1, [plot, zoom]), on(4, [])]), /removed +\| mcp\S+server/);
    const removed = [plot, zoom].map(({ name }) => ({ kind: 'mcp_tool', name }));
    assert.match(table([on(1, [plot, zoom, pan]), on(4, [pan])], { removed }), /changed +\| mcp\S+server/);
  });

  it('backfires when a release loads something again or swells a tool, however long ago it was made', () => {
    const past = [on(1, [plot, wakeup, workflow(2000)]), on(4, [workflow(2000)])];
    const found = trimmed([...past, on(6, [wakeup, workflow(8000)], UPGRADE)]);
    assert.deepEqual(found.diff.trims[0].backfire, {
      client_version: '2.1.400',
      returned: ['ScheduleWakeup'],
      swollen: ['Workflow'],
      tokens: 7700,
    });
    assert.match(found.recap('md', '2026-12-05'), /seems to backfire on Claude Code 2\.1\.400/);
    assert.deepEqual(trimmed([...past, on(6, [workflow(2200)], UPGRADE)]).diff.trims, []);
  });
});
