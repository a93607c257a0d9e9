import assert from 'node:assert/strict';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { analyse } from '../../../src/analysis/analyse.js';
import { loadCounter } from '../../../src/analysis/tokens/counter.js';
import { DEFAULTS } from '../../../src/config/schema.js';
import { toolKey } from '../../../src/model/names.js';
import { scriptedClient } from '../../client/scripted-client.js';
import { BASE_ROWS, bootOf, openStore, turnOf } from '../../history/observations.js';
import { call, createSession, save } from '../../sources/transcripts/session.js';
import { runProgram } from '../../support/program.js';
import { prose, tool } from '../../support/requests.js';
import { scratch } from '../../support/scratch.js';
import { bootUnder } from './quirky-client.js';

const namesOf = (lines) => lines.map(({ name }) => name);
const reasonsOf = ({ rejected }) => rejected.map(({ name, reason }) => `${name} ${reason}`).sort();

describe('bootgauge trim', function () {
  this.timeout(120_000);
  const bundle = join(scratch(), 'client.cjs');
  let counter;
  before(async () => {
    const entry = fileURLToPath(new URL('quirky-client.ts', import.meta.url));
    buildSync({ entryPoints: [entry], outfile: bundle, bundle: true, platform: 'node' });
    counter = await loadCounter();
  });

  /** A project with a history of sessions, in each of which Gadget0 was called. */
  function project({ sessions = 10, files = {}, real = {} } = {}) {
    const home = scratch(
      Object.fromEntries(Object.entries(files).map(([name, text]) => [`harbour/.claude/${name}`, text])),
    );
    const cwd = join(home, 'harbour');
    mkdirSync(cwd, { recursive: true });
    const { dataDir, record } = openStore();
    for (let session = 0; session < sessions; session++) {
      const boot = analyse({ ...bootUnder([], {}, real), usage: null }, counter, DEFAULTS);
      record(boot, turnOf(boot, { calls: [toolKey('Gadget0')] }));
    }
    const pilot = bootOf(BASE_ROWS, { profile: { agent: 'pilot' }, session_id: null });
    record(pilot);
    const log = join(home, 'boots');
    const bootgauge = (...args) => runProgram([...args, '--data-dir', dataDir], { home, cwd });
    const run = (args = [], quirks = {}) => {
      writeFileSync(log, '');
      const script = `require('fs').appendFileSync(${JSON.stringify(log)}, '.');
        await require(${JSON.stringify(bundle)}).main(${JSON.stringify(quirks)})`;
      return runProgram(['trim', '--data-dir', dataDir, '--client', scriptedClient(script), ...args], {
        home,
        cwd,
      });
    };
    async function report(args = [], quirks = {}) {
      const { status, stdout, stderr } = await run(['--format', 'json', ...args], quirks);
      assert.equal(status, 0, stderr);
      return JSON.parse(stdout);
    }
    return {
      home,
      bootgauge,
      run,
      report,
      local: join(cwd, '.claude/settings.local.json'),
      boots: () => readFileSync(log).length,
    };
  }

  /** Large and small things of the user's and of the client's, and one that the instructions may mean. */
  const MIXED = {
    tools: [...['Bash', 'Read', 'Gadget0'].map((name) => tool(name)), tool('Sonar', prose(40))],
    skills: { logbook: prose(12), muster: prose(3), survey: prose(12) },
  };
  const mixedProject = (more = {}) =>
    project({ real: { offered: MIXED }, files: { 'CLAUDE.md': 'First survey the berth.' }, ...more });
  const mixed = { boot: { offered: MIXED } };

  it('offers by default what is sure and large, as unused advises it, and sums up the rest in a line', async () => {
    const { run, report, bootgauge } = mixedProject();
    const { stdout } = await run([], mixed);
    assert.match(
      stdout,
      /Your own\n.* skill logbook: Claude no longer starts it by itself\.\n\n.*Claude Code's own\n.* built-in tool Sonar: /,
    );
    assert.match(stdout, /\n"bootgauge trim --all" shows 2 small or doubtful changes, the switches/);
    assert.doesNotMatch(stdout, /muster|survey|auto-memory/);
    assert.ok(stdout.split('\n').length <= 14, stdout);

    const { savings } = JSON.parse((await bootgauge('unused', '--format', 'json')).stdout);
    assert.deepEqual(
      (await report([], mixed)).changes.map(({ name, tokens, monthly_usd }) => [name, tokens, monthly_usd]),
      savings.map(({ name, saving }) => [name, saving.tokens, saving.monthly_usd]),
    );
  });

  it('takes with --all --yes what is small, and what is doubtful only if it is named', async () => {
    const { report, bootgauge } = mixedProject();
    const named = await report(['--with', 'survey'], mixed);
    assert.deepEqual(namesOf(named.changes).sort(), ['Sonar', 'logbook', 'survey']);

    const all = await report(['--all', '--apply', '--yes'], mixed);
    assert.deepEqual(Object.keys(all.settings.skillOverrides), ['logbook', 'muster']);
    assert.deepEqual(namesOf(all.doubtful), ['survey']);
    assert.match(all.doubtful[0].doubt, /CLAUDE\.md/);
    assert.match((await bootgauge('recap')).stdout, /Best savings\n+Nothing is both sure/);
  });

  it('keeps what was called in a transcript that was never scanned, and stores nothing of it', async () => {
    const { report, bootgauge, home } = mixedProject();
    const calling = (block, folder) =>
      createSession({ cwd: join(home, folder), startMs: Date.now() - 600_000 })
        .ask()
        .reply([block]);
    save(home, calling(call('Skill', { skill: 'logbook' }), 'harbour'));
    save(home, calling(call('Sonar'), 'quay'));
    assert.deepEqual(namesOf((await report([], mixed)).changes), ['Sonar']);
    assert.deepEqual(namesOf((await report(['--scope', 'user'], mixed)).changes), []);
    assert.doesNotMatch((await bootgauge('stats', '--by', 'project')).stdout, /quay/);
  });

  it('remembers a name to keep, for the other commands too', async () => {
    const { report, bootgauge } = mixedProject();
    await report(['--keep', 'Sonar'], mixed);
    assert.deepEqual(namesOf((await report([], mixed)).changes), ['logbook']);
    assert.match((await bootgauge('unused')).stdout, /built-in tool Sonar .* you have chosen to keep it/);
  });

  it('says how many more sessions it takes, and starts no client', async () => {
    const { run, report, boots } = project({ sessions: 7 });
    assert.match(
      (await run()).stdout,
      /^Too little evidence: .* 7 sessions of harbour\. It takes 3 more sessions/,
    );
    const found = await report(['--apply', '--yes']);
    assert.deepEqual([found.sessions_needed, found.changes, found.applied, boots()], [3, [], false, 0]);
  });

  it('finds an unknown trap among a hundred candidates in 15 boots, and changes no file', async () => {
    const { report, boots, local } = project();
    const found = await report(['--all', '--keep', 'Gadget1'], { trap: 'Gadget77', ignored: 'Gadget5' });
    assert.deepEqual(reasonsOf(found), ['Gadget5 no_effect', 'Gadget77 backfires']);
    assert.equal(found.changes.length, 98);
    assert.ok(boots() <= 15 && boots() === found.boots);
    const saved = found.before_tokens - found.after_tokens;
    assert.equal(
      found.changes.reduce((sum, { tokens }) => sum + tokens, 0),
      saved,
    );
    // Ten requests a day, each read from the cache at $0.50 a million.
    assert.equal(found.monthly_usd.toFixed(6), ((saved * 10 * 30 * 0.5) / 1e6).toFixed(6));
    assert.deepEqual(namesOf(found.switches), ['auto-memory']);
    assert.ok(!('autoMemoryEnabled' in found.settings) && !existsSync(local));
  });

  it('rejects a change that takes a core tool with it', async () => {
    assert.deepEqual(reasonsOf(await project().report(['--all'], { takesRead: 'Gadget40' })), [
      'Gadget40 harms',
    ]);
  });

  it('says first that there is too little evidence, and with --all still gives switches and findings', async () => {
    const text = `Always check the berth against the tide table.\n${prose(20)}`;
    const boot = {
      memory: { 'CLAUDE.md': `# Berths\n${text}`, 'CLAUDE.local.md': `# Mine\n${text}` },
      hook: prose(20, 'the log'),
    };
    const { status, stdout, stderr } = await project({ sessions: 9 }).run(['--all'], { boot });
    assert.equal(status, 0);
    assert.match(stderr, /^[^\n]*hooks and MCP servers do start/);
    assert.match(
      stdout,
      /^Too little evidence: the history has 9 sessions of harbour[^]*\d+ +\S+ +auto-memory: /,
    );
    assert.doesNotMatch(stdout, /Gadget/);
    assert.match(
      stdout,
      /Loaded twice: CLAUDE\.local\.md, Mine \(\d+ tokens\)\. .* also in CLAUDE\.md, under "Berths"/,
    );
    assert.match(stdout, /Large memory section: CLAUDE\.md, Berths[^]*Large hook output: SessionStart/);
    assert.match(stdout, /Subagent: pilot \(10,000 tokens\)\. It booted 1 time\./);
  });

  it('estimates what only real boots have, outside the total and the settings', async () => {
    const { report } = project({
      real: { entrypoint: 'cli', mcpTools: [tool('mcp__claude_ai_Mail__send')] },
    });
    const found = await report(['--all']);
    assert.deepEqual(namesOf(found.estimates), ['claude_ai_Mail']);
    assert.doesNotMatch(JSON.stringify([found.settings, found.changes]), /Mail/);
    assert.ok(found.findings.some(({ kind }) => kind === 'tool_search_off'));
    const chosen = await report(['--all', '--with', 'claude_ai_Mail']);
    assert.ok(chosen.settings.permissions.deny.includes('mcp__claude_ai_Mail'));
    assert.equal(chosen.after_tokens, found.after_tokens);
  });

  it('does not promise what a stronger file would override, and says that the scope is shared', async () => {
    const files = { 'settings.local.json': '{"skillOverrides":{"logbook":"name-only"}}' };
    const found = await project({ files }).report(['--all', '--scope', 'project']);
    assert.deepEqual(reasonsOf(found), ['logbook no_lever']);
    assert.match(found.notes.join(), /shared with your team.*cannot override.*sessions of 2 users/);
  });

  it('applies a chosen switch too, measures the trim again on a later release, and undoes it', async () => {
    const { run, report, local } = project();
    const { status, stderr } = await run(['--all', '--apply', '--yes', '--with', 'auto-memory']);
    assert.equal(status, 0, stderr);
    assert.match(stderr, /New file \S+settings\.local\.json:\n[^]*\+ autoMemoryEnabled: false/);
    assert.equal(JSON.parse(readFileSync(local, 'utf8')).autoMemoryEnabled, false);
    const later = await report([], { version: '2.1.400', trap: 'logbook' });
    assert.deepEqual([later.findings[0].kind, later.findings[0].heading], ['backfire', 'Bash']);
    assert.equal((await run(['--undo'])).status, 0);
    assert.ok(!existsSync(local));
    assert.match((await run(['--undo'])).stderr, /there is no trim to undo/);
  });

  it('takes back a file that does not do what was measured', async () => {
    const { run, local } = project({ files: { 'settings.local.json': '{ }' } });
    const { status, stderr } = await run(['--all', '--apply', '--yes'], { readsFiles: false });
    assert.deepEqual([status, readFileSync(local, 'utf8')], [1, '{ }']);
    assert.match(stderr, /the written file saved 0 tokens/);
  });

  it('writes nothing unasked, and nothing to a file that it cannot parse', async () => {
    const { run, local } = project({ sessions: 1, files: { 'settings.local.json': '{"model":' } });
    assert.match((await run(['--apply'])).stderr, /there is no terminal; add --yes/);
    const { status, stderr } = await run(['--apply', '--yes']);
    assert.deepEqual([status, readFileSync(local, 'utf8')], [2, '{"model":']);
    assert.match(stderr, /settings\.local\.json:1: the JSON is cut short; it was not changed/);
  });
});
