import assert from 'node:assert/strict';
import { runProgram } from '../support/program.js';
import { plausibleTokens, startUpstream } from '../support/upstream.js';
import { RELEASES } from './support/releases.js';
import { createWorkspace } from './support/workspace.js';

const ERRAND = 'Run the errands.';
const call = (id, name, input) => ({ type: 'tool_use', id: `toolu_${id}`, name, input });

/** By the name of what a trim turns off. */
const ERRANDS = {
  ListAgents: call(1, 'ListAgents', {}),
  logbook: call(2, 'Skill', { skill: 'logbook' }),
  pilot: call(3, 'Agent', {
    description: 'Sound',
    prompt: 'Sound.',
    subagent_type: 'pilot',
    run_in_background: false,
  }),
  tides: call(4, 'mcp__tides__high_water', { port: 'Dover' }),
};
const NAMES = Object.keys(ERRANDS);

/** Long enough to be worth turning off. */
const described = (name) =>
  `---\nname: ${name}\ndescription: ${'Checks a berth against the tide table. '.repeat(20)}\n---\nTake care.\n`;

describe('the way back from a trim, with the real client', function () {
  this.timeout(600_000);
  let upstream;
  let results;

  before(async () => {
    upstream = await startUpstream((request) => {
      const isAsked = request.tools?.length > 0 && JSON.stringify(request.messages).includes(ERRAND);
      const blocks = request.messages.flatMap(({ content }) => (Array.isArray(content) ? content : []));
      if (isAsked) results = blocks.filter(({ type }) => type === 'tool_result');
      return {
        usage: { input_tokens: plausibleTokens(request), output_tokens: 5 },
        content: isAsked && results.length === 0 ? Object.values(ERRANDS) : undefined,
      };
    });
  });
  after(() => upstream.close());

  const failures = () =>
    NAMES.filter((name) => results.find(({ tool_use_id }) => tool_use_id === ERRANDS[name].id).is_error);

  it('tells what Claude was refused, and the printed command mends it', async () => {
    const workspace = createWorkspace(RELEASES.at(-1), {
      files: {
        'harbour/.claude/agents/pilot.md': described('pilot'),
        'harbour/.claude/skills/logbook/SKILL.md': described('logbook'),
        'harbour/.claude/settings.json': { enableAllProjectMcpServers: true },
      },
    });
    const { home, cwd, env } = workspace;
    async function bootgauge(args, input) {
      const options = { home, cwd, input, env: { ...env, BOOTGAUGE_UPSTREAM: upstream.url } };
      const { status, stdout, stderr } = await runProgram(args, options);
      assert.equal(status, 0, stderr);
      return stdout;
    }
    const work = (prompt) => ['-p', prompt, '--output-format', 'json', '--allowedTools', 'mcp__tides,Skill'];
    async function refusedIn(...flags) {
      const { trimmed } = JSON.parse(await bootgauge(['trim', '--status', '--format', 'json', ...flags]));
      return trimmed
        .filter((one) => one.refused_calls > 0)
        .map((one) => `${one.name} ${one.refused_calls}`)
        .sort();
    }

    await workspace.claude(upstream.url, ['-p', 'Hello.']);
    await bootgauge(['scan']);
    await bootgauge(['trim', '--all', '--apply', '--yes', '--min-sessions', '1']);

    await workspace.claude(upstream.url, ['-p', '/logbook']);
    const { session_id } = JSON.parse((await workspace.claude(upstream.url, work(ERRAND))).stdout);
    assert.deepEqual(failures(), NAMES);
    assert.deepEqual(
      await refusedIn(),
      NAMES.map((name) => `${name} 1`),
    );
    const statusLine = () => bootgauge(['statusline'], JSON.stringify({ session_id }));
    assert.match(
      await statusLine(),
      /^Claude was refused .* and 3 more: bootgauge trim --restore \w+ · boot/,
    );
    assert.match(
      await bootgauge(['scan']),
      /was refused built-in tool ListAgents 1 time in harbour.*\n.*--restore ListAgents\n/,
    );

    // The proxy sees the same refusals, and the transcript of that session adds none.
    await bootgauge(['run', '--', 'claude', ...work(ERRAND), '--no-session-persistence']);
    await bootgauge(['run', '--', 'claude', ...work(ERRAND)]);
    assert.deepEqual(
      await refusedIn(),
      NAMES.map((name) => `${name} 3`),
    );

    const { refused } = JSON.parse(await bootgauge(['scan', '--format', 'json']));
    for (const { restore } of refused) await bootgauge([...restore.split(' ').slice(1), '--yes']);
    await workspace.claude(upstream.url, work(ERRAND));
    assert.deepEqual(failures(), []);
    assert.match(await statusLine(), /^boot/);
    assert.doesNotMatch(await bootgauge(['scan']), /refused/);
  });
});
