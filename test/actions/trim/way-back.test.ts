import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { planRestore } from '../../../src/actions/trim/restore.js';
import { prepareEdit } from '../../../src/actions/trim/settings-file.js';
import { refusedThings, withKnownParts } from '../../../src/history/queries/trimmed.js';
import { keptNames, readTrims, saveTrim, turnedOff } from '../../../src/history/trims.js';
import { entryKey, toolKey } from '../../../src/model/names.js';
import { changeTitle } from '../../../src/model/trim-changes.js';
import { scriptedClient } from '../../client/scripted-client.js';
import { BASE_ROWS, bootOf, noon, openStore, row, turnOf } from '../../history/observations.js';
import { runProgram } from '../../support/program.js';
import { bootRequest } from '../../support/requests.js';
import { scratch } from '../../support/scratch.js';

/** A trim as release 0.1.0 recorded it, with its settings file before and after. */
const OLD = JSON.parse(readFileSync(new URL('first-release-trim.json', import.meta.url), 'utf8'));

const LOADED = [
  ...BASE_ROWS,
  row('tool', 'ScheduleWakeup', 1700),
  row('mcp_tool', 'mcp__tides__high_water', 200),
  row('mcp_tool', 'mcp__charts__high_water', 200),
  row('skill', 'cargo:filing', 40),
];

const hide = (name) => ({ path: ['skillOverrides', name], value: 'user-invocable-only', isItem: false });

/** A project with a history of one boot, and after it the old trim, unless `isTrimmed` is false. */
function project({ isTrimmed = true } = {}) {
  const home = scratch(isTrimmed ? { 'harbour/.claude/settings.local.json': OLD.after } : {});
  const cwd = join(home, 'harbour');
  const path = join(cwd, '.claude/settings.local.json');
  const { dataDir, record, history } = openStore();
  mkdirSync(cwd, { recursive: true });
  record(bootOf(LOADED, { time: noon('2026-12-01') }));
  if (isTrimmed) saveTrim(dataDir, { ...OLD.record, edit: { ...OLD.record.edit, path } });

  const run = (args, options) =>
    runProgram(args, { home, cwd, env: { BOOTGAUGE_DATA_DIR: dataDir }, ...options });
  return {
    home,
    path,
    dataDir,
    history,
    run,
    text: () => readFileSync(path, 'utf8'),
    async trim(...args) {
      const { status, stdout, stderr } = await run(['trim', ...args]);
      assert.equal(status, 0, stderr);
      return stdout;
    },
    /** Adds a trim that hides a skill. */
    hideSkill(name) {
      const prepared = prepareEdit(path, [hide(name)]);
      prepared.write();
      const change = { kind: 'skill', name, entry: hide(name), tokens: 30, parts: [], restored_time: null };
      const fields = { id: 'later', time: noon('2026-12-04'), removed: [], changes: [change] };
      saveTrim(dataDir, { ...OLD.record, ...fields, edit: prepared.edit });
    },
    /** Records a session in which these calls were refused, and gives its id. */
    refuse(refused, fields = {}) {
      const boot = bootOf(BASE_ROWS, fields);
      record(boot, turnOf(boot, { refused }));
      return boot.session_id;
    },
  };
}

const countsOf = (things) => things.map((thing) => `${changeTitle(thing)} ${thing.refused_calls}`).sort();

describe('the way back from a trim', function () {
  this.timeout(120_000);

  it('takes a name as a screen or the settings spell it, and a part for its owner', () => {
    const { dataDir, history } = project();
    const trims = readTrims(dataDir).map((trim) => withKnownParts(history, trim));
    const SPELLINGS = {
      'built-in tool Workflow': ['Workflow', 'workflow', 'disableWorkflows', 'deep-research'],
      'built-in tool ScheduleWakeup': ['built-in tool ScheduleWakeup', 'tool ScheduleWakeup'],
      'MCP server my radio.v2': [
        'my radio.v2',
        'my_radio_v2',
        'mcp__my_radio_v2',
        'mcp__my_radio_v2__listen',
      ],
      'MCP server charts': ['MCP server charts', 'mcp__charts__*', 'mcp__charts__high_water'],
      'plugin cargo': ['cargo', 'cargo@market', 'cargo:filing', '/cargo:filing', 'filing'],
      'skill logbook': ['/logbook', 'Skill(logbook)', 'skillOverrides > logbook'],
      'agent pilot': ['pilot', 'Agent(pilot)'],
      'switch auto-memory': ['auto-memory', 'autoMemoryEnabled'],
    };
    for (const [title, names] of Object.entries(SPELLINGS)) {
      for (const name of names)
        assert.equal(changeTitle(planRestore(name, trims, dataDir).change), title, name);
    }
    const ERRORS = {
      high_water: /is ambiguous; give --restore "MCP server charts" or "MCP server tides"/,
      logbok: /no trim here turned off "logbok"; "bootgauge trim --status"/,
      Wakeup: /there is built-in tool ScheduleWakeup/,
      mcp__tides__typo: /no trim here/,
      ' ': /needs a name/,
    };
    for (const [name, error] of Object.entries(ERRORS))
      assert.throws(() => planRestore(name, trims, dataDir), error);
  });

  it('counts a refusal for the thing that explains it, since its trim and in its project', () => {
    const { history, refuse } = project();
    const tide = 'mcp__tides__high_water';
    refuse([toolKey('ScheduleWakeup')], { time: noon('2026-11-30') });
    refuse([toolKey('ScheduleWakeup')], { profile: { project: 'other' } });
    refuse([toolKey('WebFetch'), toolKey(tide, true), toolKey(tide), entryKey('skill', 'deep-research')]);
    const session = refuse([
      toolKey(tide, true),
      entryKey('skill', 'filing'),
      entryKey('agent', 'cargo:clerk'),
    ]);
    assert.deepEqual(countsOf(refusedThings(history, {})), [
      'MCP server tides 2',
      'built-in tool Workflow 1',
      'plugin cargo 2',
    ]);
    assert.deepEqual(countsOf(refusedThings(history, { session })), ['MCP server tides 1', 'plugin cargo 2']);
  });

  it('restores one thing of an old trim, remembers it until it is forgotten, and undoes the rest', async () => {
    const { trim, run, text, dataDir } = project();
    assert.match((await run(['trim', '--restore', 'pilot'])).stderr, /there is no terminal; add --yes/);
    assert.equal(text(), OLD.after);
    await trim('--restore', 'Agent(pilot)', '--yes');
    assert.equal(text(), OLD.after.replace(',\r\n\t\t"Agent(pilot)"', ''));
    assert.match((await run(['trim', '--restore', 'pilot', '--yes'])).stderr, /was restored already/);

    const { trimmed, kept } = JSON.parse(await trim('--status', '--format', 'json'));
    assert.equal(trimmed.length, OLD.record.edit.entries.length - 1);
    assert.deepEqual(
      [trimmed[0].name, trimmed[0].tokens, trimmed[0].refused_calls],
      ['ScheduleWakeup', 1700, 0],
    );
    assert.deepEqual(kept, [{ name: 'pilot', project: 'harbour' }]);
    assert.deepEqual(keptNames(dataDir, 'other'), []);
    assert.ok(!turnedOff(dataDir, 'harbour').some(({ name }) => name === 'pilot'));

    assert.match(await trim('--undo'), /is as it was before/);
    assert.equal(text(), OLD.before);
    await trim('--forget', 'pilot');
    assert.deepEqual(keptNames(dataDir, 'harbour'), []);
  });

  it("goes by the file as it is now, and leaves the user's own edit", async () => {
    const { trim, text, path } = project();
    const edited = OLD.after.replace('"ListAgents"', '"Read(.env)"');
    writeFileSync(path, edited);
    const status = await trim('--status');
    assert.match(status, /No longer trimmed: built-in tool ListAgents, since its entry is no longer in/);
    assert.doesNotMatch(status, /^built-in tool ListAgents/m);
    await trim('--restore', 'auto-memory', '--yes');
    assert.equal(text(), edited.replace(',\r\n\t"autoMemoryEnabled": false', ''));
    await trim('--undo');
    assert.deepEqual(JSON.parse(text()), { permissions: { deny: ['Read(.env)'] } });
  });

  it('gives the status line a command that a shell runs safely, and drops it once that has mended it', async () => {
    const { run, trim, hideSkill, refuse, path, history, home } = project({ isTrimmed: false });
    const name = "it's $(touch${IFS}x)";
    hideSkill(name);
    const input = JSON.stringify({ session_id: refuse([entryKey('skill', name)]) });
    const line = (await run(['statusline'], { input })).stdout;
    const [{ restore }] = refusedThings(history, {});
    assert.ok(line.startsWith(`Claude was refused skill ${name}: ${restore} · boot `), line);
    const script = restore.replace('bootgauge trim --restore', 'printf %s');
    assert.equal(execFileSync('sh', ['-c', script], { cwd: home }).toString(), name);

    assert.match(
      (await run(['trim', '--restore', name, '--yes'], { cwd: home })).stderr,
      /add --project harbour/,
    );
    await trim('--restore', name, '--yes');
    assert.equal(existsSync(path), false);
    assert.match((await run(['statusline'], { input })).stdout, /^boot /);
  });

  it('names the kind in its command where two things have one name', () => {
    const { hideSkill, refuse, history } = project();
    hideSkill('tides');
    refuse([entryKey('skill', 'tides')]);
    assert.equal(refusedThings(history, {})[0].restore, 'bootgauge trim --restore "skill tides"');
  });

  it("warns of a baseline that has the user's own trim in it", async () => {
    const client = scriptedClient(
      `await fetch(process.env.ANTHROPIC_BASE_URL + '/v1/messages', { method: 'POST', body: JSON.stringify({
        ...${JSON.stringify(bootRequest().request)},
        messages: [{ role: 'user', content: process.argv[process.argv.indexOf('-p') + 1] }],
      }) })`,
    );
    const { run } = project();
    async function update(...flags) {
      const { status, stderr } = await run([
        'check',
        '--baseline',
        'boot.json',
        '--update',
        '--client',
        client,
        ...flags,
      ]);
      assert.equal(status, 0, stderr);
      return stderr;
    }
    assert.match(await update(), /this baseline has your trim of .*settings\.local\.json in it/);
    assert.doesNotMatch(await update('--setting-sources', 'project'), /your trim/);
  });

  it('says that an undo has removed the file that the trim created', async () => {
    const { hideSkill, trim } = project({ isTrimmed: false });
    hideSkill('logbook');
    assert.match(await trim('--undo'), /settings\.local\.json is removed, since the trim had created it\./);
  });
});
