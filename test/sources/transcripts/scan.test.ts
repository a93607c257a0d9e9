import assert from 'node:assert/strict';
import {
  appendFileSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { openHistory } from '../../../src/history/queries/history.js';
import { readSessionText } from '../../../src/sources/transcripts/text.js';
import { runProgram, spawnProgram, startProgram } from '../../support/program.js';
import { total } from '../../support/prometheus.js';
import { prose, textBlock, tool } from '../../support/requests.js';
import { scratch } from '../../support/scratch.js';
import { until } from '../../support/until.js';
import { call, createSession, save, textOf } from './session.js';

const DAY_MS = 86_400_000;

const session = (options, prompt) =>
  createSession(options)
    .ask(prompt)
    .reply([call('Read')])
    .result()
    .reply();

function createHome(...sessions) {
  const home = scratch();
  const env = { BOOTGAUGE_DATA_DIR: join(home, 'data') };
  const run = (...args) => runProgram(args, { home, env });
  return {
    home,
    env,
    run,
    paths: sessions.map((one) => save(home, one)),
    json: async (...args) => JSON.parse((await run(...args, '--format', 'json')).stdout),
    query(ask) {
      const history = openHistory(env.BOOTGAUGE_DATA_DIR);
      try {
        return ask(history);
      } finally {
        history.close();
      }
    },
  };
}

const countsOf = ({ files, boots, requests, skipped }) => ({ files, boots, requests, skipped });
const usage = (history) => history.usageTotal({});

describe('scan', () => {
  it('prints the boot by project, what grew, the savings and the next command, on one screen', async () => {
    const before = session({ startMs: Date.now() - 9 * DAY_MS });
    const after = session({
      tools: [...before.setup.tools, tool('mcp__tides__high_water', prose(100))],
      bootTokens: 5500,
    });
    const { run, json } = createHome(before, after, session({ keeps: 'listings', cwd: '/home/dev/quay' }));
    const { status, stdout, stderr } = await run('scan');
    assert.deepEqual([status, stderr], [0, '']);
    assert.match(stdout, /^Read 3 transcripts: 3 new boots, 6 new requests\./);
    assert.match(stdout, /harbour +5,4\d\d +exact +2 +\$.*%\nquay +3,9\d\d +partial/);
    assert.match(stdout, /harbour grew by .*MCP server tides added/);
    assert.match(stdout, /Largest savings\nIt takes 8 more sessions[^]*Next: "bootgauge recap/);
    assert.ok(stdout.split('\n').length <= 24);

    const again = await json('scan');
    assert.deepEqual(countsOf(again), { files: 3, boots: 0, requests: 0, skipped: 0 });
    const [{ boot_cost_usd, boot_usd_per_month }] = again.projects;
    assert.ok([10, 11].includes(again.days) && boot_cost_usd > 0);
    assert.equal(boot_usd_per_month, (boot_cost_usd * 30) / again.days);
  });

  it('finds growth after an upgrade from partial boots, and does not count the upgrade', async () => {
    const at = (days, options) => session({ startMs: Date.now() - days * DAY_MS, ...options });
    const longer = { memory: `# Harbour\n${prose(100)}`, bootTokens: 5500 };
    const { json } = createHome(at(9, { keeps: 'listings' }), at(6), at(3, longer));
    const [{ causes }] = (await json('scan')).growth;
    assert.deepEqual(
      causes.map(({ kind, name }) => [kind, name]),
      [['memory_file', 'CLAUDE.md']],
    );
    assert.ok(causes[0].delta_tokens > 1000);
  });

  for (const keeps of ['requests', 'listings']) {
    it(`counts a fork's copies once, in the session that had them, with ${keeps}`, async () => {
      const original = session({ keeps });
      const { json, query } = createHome(original.forked('00-fork'), original);
      assert.deepEqual(countsOf(await json('scan')), { files: 2, boots: 1, requests: 2, skipped: 0 });
      const { session_id, fidelity } = query((history) => history.last({}));
      assert.deepEqual([session_id, fidelity], [original.id, keeps === 'requests' ? 'exact' : 'partial']);
    });
  }

  it('adds the rest of a reply that an earlier scan found half done', async () => {
    const one = createSession({ keeps: 'listings' })
      .ask()
      .reply([textBlock('Looking.'), call('Read')]);
    const { home, run, query } = createHome();
    const path = save(home, one, textOf({ lines: one.lines.slice(0, -1) }));
    await run('scan');
    appendFileSync(path, `${one.lines.at(-1)}\n`);
    await Promise.all([run('scan'), run('scan')]);
    const { requests, output_tokens } = query(usage);
    assert.deepEqual([requests, output_tokens, query((history) => history.calls({}))[0].calls], [1, 50, 1]);
  });

  it('gives a count and a reason for what it skips, and reads the rest', async () => {
    const {
      paths: [path],
      json,
    } = createHome(session());
    appendFileSync(path, `{"type":\n${textOf(session())}`);
    symlinkSync('gone', join(dirname(path), 'gone.jsonl'));
    symlinkSync('loop.jsonl', join(dirname(path), 'loop.jsonl'));
    symlinkSync('..', join(dirname(path), 'up'));
    const report = await json('scan');
    assert.deepEqual([report.files, report.requests, report.skipped], [1, 4, 3]);
    assert.deepEqual(report.notices.map(({ reason }) => reason).sort(), [
      'damaged_line',
      'unreadable_file',
      'vanished_file',
    ]);
  });

  it('loses only the file that crashes its thread, names it, and does not try it again', async () => {
    const { home, env, paths } = createHome(session(), session({}, 'SABOTAGE-CRASH'), session());
    const nodeArgs = ['--require', fileURLToPath(new URL('../../support/sabotage.cjs', import.meta.url))];
    const scan = async () =>
      JSON.parse((await runProgram(['scan', '--format', 'json'], { home, env, nodeArgs })).stdout);
    const { requests, notices } = await scan();
    assert.equal(requests, 4);
    assert.deepEqual(
      notices.map(({ reason, path }) => [reason, path]),
      [['unreadable_file', paths[1]]],
    );
    assert.deepEqual((await scan()).notices, []);
  });

  it('says where it looked when there is nothing, and refuses a path that is not there', async () => {
    const { home, run } = createHome();
    assert.ok((await run('scan')).stdout.includes(`no transcripts in ${home}/.claude/projects`));
    const { status, stderr } = await run('scan', 'nowhere');
    assert.deepEqual([status, stderr], [2, 'bootgauge: cannot read nowhere: no such file or directory\n']);
  });

  it('keeps no text and changes no transcript, and its history outlives them', async () => {
    const one = session({ memory: '# Harbour\nzebra' }, 'zebra');
    const { home, env, paths, run, query } = createHome(one);
    await run('scan');
    assert.equal(readFileSync(paths[0], 'utf8'), textOf(one));
    const data = env.BOOTGAUGE_DATA_DIR;
    for (const name of readdirSync(data)) assert.ok(!readFileSync(join(data, name)).includes('zebra'), name);
    rmSync(join(home, '.claude'), { recursive: true });
    assert.match((await run('scan')).stdout, /harbour/);
    assert.equal(query(usage).requests, 2);
  });

  it('loses and doubles nothing when it is killed', async () => {
    const long = () =>
      Array.from({ length: 600 }).reduce((one) => one.ask().reply(), session({ keeps: 'listings' }));
    const { home, env, run, query } = createHome(...Array.from({ length: 12 }, long));
    const { child, exited } = spawnProgram(['scan'], { home, env });
    await until(() => query(usage).requests > 0);
    child.kill('SIGKILL');
    await exited;
    await run('stats');
    const { boots, requests, output_tokens } = query(usage);
    assert.deepEqual([boots, requests, output_tokens], [12, 12 * 602, 12 * 602 * 50]);
  });
});

describe('the other commands', () => {
  it('read no transcript before a scan, say to run one, and catch up after it', async () => {
    const { home, env, run, query } = createHome(session());
    assert.match((await run('list')).stdout, /^No boots yet .* Run "bootgauge scan"/);
    assert.ok(!existsSync(env.BOOTGAUGE_DATA_DIR));
    await run('scan');
    save(home, session({ cwd: '/home/dev/quay' }));
    assert.match((await run('list')).stdout, /quay[^]*harbour/);
    assert.equal(query(usage).requests, 4);
  });

  it('catch up only on the paths that were scanned', async () => {
    const [mine, other] = [createHome(session()), createHome(session({ cwd: '/home/dev/quay' }))];
    await mine.run('scan', other.home);
    assert.doesNotMatch((await mine.run('list')).stdout, /harbour/);
  });

  it("list the sessions that have a text, but not for the client's own text", async () => {
    const [wanted, other] = [session({}, 'Is the "Écluse" (west) open?'), session()];
    const { run } = createHome(wanted, other);
    await run('scan');
    const { stdout } = await run('list', '--search', '"écluse" (west', '--format', 'json');
    assert.deepEqual([stdout.includes(wanted.id), stdout.includes(other.id)], [true, false]);
    assert.equal(
      (await run('list', '--search', 'daily log')).stdout,
      'None of 2 transcripts has that text.\n',
    );
  });

  it('name a fork that has the text, though it has no boot', async () => {
    const original = session();
    const { run } = createHome(original, original.forked('the-fork').ask('Try the lock.'));
    await run('scan');
    assert.match((await run('list', '--search', 'the lock')).stdout, /claude --resume the-fork\n$/);
  });

  it("can read a session's prompts, thinking and calls", () => {
    const one = createSession().ask('<command-name>/muster</command-name><command-args>all</command-args>');
    one
      .reply([{ type: 'thinking', thinking: 'Count them.' }, call('Read', { path: 'crew' })])
      .result()
      .reply();
    const { home } = createHome(one, session());
    assert.deepEqual(
      readSessionText([home], one.id).map(({ messageId, prompts, thinking, says, calls }) => [
        messageId,
        prompts,
        thinking,
        says,
        calls,
      ]),
      [
        [one.sent[0].id, ['/muster all'], ['Count them.'], [], [{ name: 'Read', input: { path: 'crew' } }]],
        [one.sent[1].id, [], [], ['It books berths.'], []],
      ],
    );
    assert.equal(readSessionText([home], 'another'), undefined);
  });
});

describe('serve', () => {
  let service;
  afterEach(() => service.stop());

  it('follows transcripts live, with old sessions in the history and the gauges but in no counter', async () => {
    const { home, env, query } = createHome(session());
    service = await startProgram(['--transcripts'], { home, env });
    const counted = async (name) => total(await service.samples(name));
    await until(
      async () => (await service.samples('claude_boot_tokens', { project: 'harbour' })).length === 1,
    );
    assert.deepEqual([query(usage).requests, await counted('claude_api_requests_total')], [2, 0]);

    const live = createSession({ cwd: '/home/dev/quay', startMs: Date.now() }).ask().reply();
    const path = save(home, live);
    await service.booted();
    writeFileSync(path, textOf(live.ask().reply()));
    await until(async () => (await counted('claude_api_requests_total')) === 2);
    assert.deepEqual([query(usage).requests, await counted('claude_boot_captures_total')], [4, 1]);
  });

  it('catches up for the page after a scan', async () => {
    const { home, env, run } = createHome(session());
    await run('scan');
    service = await startProgram([], { home, env });
    save(home, session({ cwd: '/home/dev/quay' }));
    await until(async () => (await (await fetch(`${service.webUrl}/api/profiles`)).text()).includes('quay'));
  });
});
