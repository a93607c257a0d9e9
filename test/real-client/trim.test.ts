import assert from 'node:assert/strict';
import { execFile, execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { sum } from '../../src/base/sums.js';
import { analyse } from '../../src/analysis/analyse.js';
import { loadCounter } from '../../src/analysis/tokens/counter.js';
import { DEFAULTS } from '../../src/config/schema.js';
import { until } from '../support/until.js';
import { plausibleTokens, startUpstream } from '../support/upstream.js';
import { startInteractive } from './support/interactive.js';
import { RELEASES, TRANSCRIPT_RELEASES } from './support/releases.js';
import { createWorkspace, hook, mcpServer } from './support/workspace.js';

const LOCAL = 'harbour/.claude/settings.local.json';
const OWN_SETTINGS = '{\r\n\t"permissions": { "allow": ["Bash(ls)"] }\r\n}\r\n';

const described = (name, description, more = '') =>
  `---\nname: ${name}\ndescription: ${description}\n${more}---\nThe body of ${name}.\n`;
const many = (count, fileOf) => Object.fromEntries(Array.from({ length: count }, (_, at) => fileOf(at)));
const skills = (count, sentences) =>
  many(count, (at) => [
    `harbour/.claude/skills/chore-${at}/SKILL.md`,
    described(`chore-${at}`, sentence.repeat(sentences)),
  ]);
const sentence = 'Use it when a berth must be checked against the tide table before a ship is let in. ';

const plugin = (name, serverDelay) => ({
  [`market/${name}/.claude-plugin/plugin.json`]: { name, version: '1.0.0' },
  [`market/${name}/.mcp.json`]: { mcpServers: { notes: mcpServer(serverDelay) } },
  [`market/${name}/agents/clerk.md`]: described('clerk', sentence),
  [`market/${name}/skills/filing/SKILL.md`]: described('filing', sentence),
});

/** Besides the workspace's own: two installed plugins, one with a hook, and more servers, skills and agents. */
const FILES = {
  ...plugin('cargo', 2),
  ...plugin('watch', 3),
  'market/watch/hooks/hooks.json': { hooks: { SessionStart: hook(`echo ${sentence.repeat(8)}`) } },
  'market/.claude-plugin/marketplace.json': {
    name: 'market',
    owner: { name: 'harbour' },
    plugins: ['cargo', 'watch'].map((name) => ({ name, source: `./${name}` })),
  },
  '.claude.json': { mcpServers: { charts: mcpServer(4) } },
  'harbour/.mcp.json': {
    mcpServers: { tides: mcpServer(), 'my 潮汐.v2': mcpServer(5), radio: mcpServer(6) },
  },
  'harbour/.claude/skills/logbook/SKILL.md': described(
    'logbook',
    'Writes the log.',
    'allowed-tools: mcp__radio__low_water\n',
  ),
  ...many(3, (at) => [`harbour/.claude/agents/hand-${at}.md`, described(`hand-${at}`, sentence)]),
  ...skills(6, 2),
  [LOCAL]: OWN_SETTINGS,
};

const call = (name, input) => ({ type: 'tool_use', id: `toolu_${name}`, name, input });
const ERRANDS = [
  call('Agent', { description: 'Sound', prompt: 'Sound.', subagent_type: 'pilot', run_in_background: false }),
  call('Skill', { skill: 'logbook' }),
  call('ToolSearch', { query: 'select:mcp__tides__high_water', max_results: 1 }),
  call('mcp__tides__high_water', { port: 'Dover' }),
];

/** One real session through `run`, in which the model calls an agent, a skill and an MCP tool. Gives its last request. */
async function session({ bootgauge }, errands = ERRANDS) {
  let last;
  const upstream = await startUpstream((request) => {
    const isAsked =
      request.tools?.length > 0 && JSON.stringify(request.messages).includes('Run the errands.');
    if (isAsked) last = request;
    const errand = isAsked && errands[request.messages.filter(({ role }) => role === 'assistant').length];
    return {
      usage: { input_tokens: plausibleTokens(request), output_tokens: 5 },
      content: errand ? [errand] : undefined,
    };
  });
  try {
    const env = { BOOTGAUGE_UPSTREAM: upstream.url };
    const { status, stderr } = await bootgauge(
      ['run', '--', 'claude', '-p', 'Run the errands.', '--allowedTools', 'mcp__tides,Skill'],
      env,
    );
    assert.equal(status, 0, stderr);
    return JSON.stringify(last);
  } finally {
    await upstream.close();
  }
}

async function json({ bootgauge }, ...args) {
  const { status, stdout, stderr } = await bootgauge([args[0], '--format', 'json', ...args.slice(1)]);
  assert.equal(status, 0, stderr);
  return JSON.parse(stdout);
}

const trim = (workspace, ...args) => json(workspace, 'trim', '--min-sessions', 1, ...args);
const sizeNow = async (workspace) => (await json(workspace, 'measure')).estimated_boot_tokens;
const namesOf = (lines) => lines.map(({ name }) => name);
const reasonFor = ({ rejected }, name) => rejected.find((one) => one.name === name)?.reason;

const savingIn = (report) => report.before_tokens - report.after_tokens;

/** The size of an interactive boot, in the mode that the release starts in. */
async function interactiveSize(workspace, release) {
  let request;
  const upstream = await startUpstream((sent) => {
    if (sent.tools?.length > 0) request ??= sent;
    return { usage: { input_tokens: plausibleTokens(sent), output_tokens: 5 } };
  });
  // An interactive boot does not wait for MCP servers, so with them its size would differ from run to run.
  const args = ['--strict-mcp-config', ...(release === RELEASES.at(-1) ? ['--permission-mode', 'auto'] : [])];
  const client = await startInteractive({ ...workspace, pluginArgs: [] }, upstream.url, { args });
  try {
    await client.say('Good morning.');
    await until(() => request);
    await client.exit();
  } finally {
    await Promise.all([client.stop(), upstream.close()]);
  }
  return analyse({ request, headers: {}, usage: null }, await loadCounter(), DEFAULTS).estimated_boot_tokens;
}

/** Applies a trim, and holds it to its promise by a measurement of its own. */
async function applied(workspace, ...args) {
  const before = await sizeNow(workspace);
  const report = await trim(workspace, '--apply', '--yes', ...args);
  const promised = savingIn(report);
  // A headless boot does not quote the deny rules, which the promise allows for.
  const saved = before - (await sizeNow(workspace)) - report.added_tokens;
  assert.ok(report.applied && report.boots <= 15, `${report.boots} boots`);
  assert.ok(Math.abs(saved - promised) <= 0.02 * promised, `promised ${promised}, saved ${saved}`);
  return { report, before, saved };
}

// The first of the pinned releases has few tools of its own that can go.
for (const release of RELEASES.slice(-2)) {
  describe(`bootgauge trim, with Claude Code ${release.version}`, function () {
    this.timeout(300_000);
    let workspace;
    const local = () => readFileSync(join(workspace.home, LOCAL), 'utf8');

    before(async () => {
      workspace = createWorkspace(release, { files: FILES });
      const claude = (...args) =>
        execFileSync(release.command, ['plugin', ...args], {
          cwd: workspace.cwd,
          env: {
            PATH: process.env.PATH,
            HOME: workspace.home,
            ANTHROPIC_BASE_URL: 'http://127.0.0.1:1',
            CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: '1',
          },
        });
      claude('marketplace', 'add', join(workspace.home, 'market'));
      for (const name of ['cargo', 'watch']) claude('install', `${name}@market`);
      await session(workspace);
    });

    it('offers all that gains with --all, of which the default gives three quarters in a dozen rows', async () => {
      const all = await trim(workspace, '--all');
      const names = namesOf(all.changes);
      for (const name of ['Workflow', 'cargo', 'charts', 'my 潮汐.v2', 'chore-0', 'hand-0', 'watch:clerk']) {
        assert.ok(names.includes(name), name);
      }
      assert.ok(all.changes.every(({ kind, tokens }) => kind !== 'mcp_tool' && tokens > 0));
      assert.deepEqual(
        ['watch', 'mcp__radio__low_water', 'mcp__radio__high_water'].map((name) => reasonFor(all, name)),
        ['needed', 'needed', 'no_gain'],
      );

      const { savings } = await json(workspace, 'unused', '--min-sessions', 1);
      const advised = sum(savings.map(({ saving }) => saving.tokens));
      console.log(
        `      --all promises ${savingIn(all)}; the default ${advised}, in ${savings.length} changes`,
      );
      assert.ok(savings.length <= 12 && advised >= 0.75 * (savingIn(all) + all.added_tokens));
      assert.equal(local(), OWN_SETTINGS);
    });

    it('saves 35% as promised, interactively too, leaves all that was used working, and is undone', async () => {
      const { savings } = await json(workspace, 'unused', '--min-sessions', 1);
      const { report, before, saved } = await applied(workspace);
      console.log(
        `      ${before} tokens less ${saved}; promised ${savingIn(report)}; ${report.boots} boots`,
      );
      assert.ok(saved >= 0.35 * before);
      assert.deepEqual(namesOf(report.changes).sort(), namesOf(savings).sort());
      for (const { name, saving } of savings) {
        const { tokens } = report.changes.find((change) => change.name === name);
        assert.ok(Math.abs(tokens - saving.tokens) <= 0.02 * tokens, `${name}: ${tokens}, ${saving.tokens}`);
      }
      assert.deepEqual(namesOf(report.changes.filter(({ owner }) => owner === 'user')), ['cargo']);
      assert.equal(report.changes.find(({ name }) => name === 'dataviz').command, '/dataviz');
      assert.equal(report.findings.find(({ kind }) => kind === 'hook').plugin, 'watch');
      assert.ok(
        namesOf(report.switches).includes('auto-memory') && !('autoMemoryEnabled' in JSON.parse(local())),
      );
      assert.deepEqual((await json(workspace, 'unused', '--min-sessions', 1)).savings, []);
      const interactiveAfter = await interactiveSize(workspace, release);

      const request = await session(workspace);
      for (const text of [
        'Noon, 4.2 m.',
        'The body of logbook',
        'mcp__radio__low_water',
        sentence.repeat(2),
      ]) {
        assert.ok(request.includes(text), text);
      }
      assert.doesNotMatch(request, /"is_error":true/);

      const diff = await json(workspace, 'diff');
      assert.deepEqual(
        [diff.causes[0].kind, diff.trims[0].realised_tokens],
        ['trim', -diff.causes[0].delta_tokens],
      );
      assert.ok(diff.trims[0].realised_tokens > 0.95 * -diff.delta_tokens);
      assert.match((await workspace.bootgauge(['recap'])).stdout, /trim of \S+ applied[^]*realised a saving/);

      assert.equal((await json(workspace, 'trim', '--undo')).result, 'restored');
      assert.equal(local(), OWN_SETTINGS);

      const interactiveBefore = await interactiveSize(workspace, release);
      const savedThere = interactiveBefore - interactiveAfter;
      console.log(`      interactive: ${interactiveBefore} tokens less ${savedThere}`);
      assert.ok(savedThere >= 0.98 * savingIn(report), `promised ${savingIn(report)}, saved ${savedThere}`);
    });

    it('measures a hundred candidates in a full skill listing, and promises only what the listing gives', async () => {
      const full = createWorkspace(release, {
        files: {
          ...skills(100, 9),
          ...many(90, (at) => [
            `dock-kit/skills/job-${at}/SKILL.md`,
            described(`job-${at}`, sentence.repeat(9)),
          ]),
        },
      });
      await session(full);
      const { report } = await applied(full, '--all');
      assert.ok(report.changes.length > 100);
      assert.ok(report.findings.some(({ kind }) => kind === 'dropped_descriptions'));
      await json(full, 'trim', '--undo');
      assert.ok(!existsSync(join(full.home, LOCAL)));

      // No setting hides the plugin's skills, which now take all the room that others leave.
      const crowded = await trim(full, '--all', '--keep', 'dock-kit', '--', ...full.pluginArgs);
      assert.equal(reasonFor(crowded, 'chore-0'), 'listing_full');
      assert.equal(crowded.settings.skillOverrides, undefined);
    });
  });
}

describe('bootgauge trim, after an upgrade from a release whose transcripts list no tools', function () {
  this.timeout(300_000);

  it('keeps the built-in tools, which those sessions may never have had', async () => {
    const workspace = createWorkspace(RELEASES.at(-1), { files: skills(1, 6) });
    const upstream = await startUpstream();
    const env = { ...workspace.env, ANTHROPIC_BASE_URL: upstream.url };
    const earlier = promisify(execFile)(TRANSCRIPT_RELEASES[0].command, ['-p', 'Hello.'], {
      cwd: workspace.cwd,
      env,
    });
    earlier.child.stdin.end();
    await earlier.finally(upstream.close);
    assert.equal((await json(workspace, 'scan')).projects[0].fidelity, 'partial');

    const report = await trim(workspace, '--apply', '--yes');
    assert.ok(report.applied && namesOf(report.changes).includes('chore-0'));
    assert.ok(report.changes.every(({ kind }) => kind !== 'tool'));
    assert.equal(reasonFor(report, 'ListAgents'), 'too_few_sessions');
    const request = await session(workspace, [call('ListAgents', {})]);
    assert.match(request, /"tool_use_id":"toolu_ListAgents"/);
    assert.doesNotMatch(request, /"is_error":true/);
  });
});
