import assert from 'node:assert/strict';
import { startObserver, tokensOf } from '../../support/observer.js';
import { bootRequest, nextTurn, prose, tool } from '../../support/requests.js';
import { describeShared, sharedRecords } from '../../support/shared-data.js';

const sum = (byCategory) => Object.values(byCategory).reduce((a, b) => a + b, 0);
const withFields = ({ headers, request }, fields) => ({ headers, request: { ...request, ...fields } });

describe('the observer', () => {
  let observer;
  beforeEach(async () => (observer = await startObserver()));

  it('reports a boot as soon as the server has counted it', () => {
    const watch = observer.begin(bootRequest({ session: 's1' }));
    watch.started({ input: 3, output: 1, cache_read: 4000, cache_write_5m: 200, cache_write_1h: 10 });
    const [{ boot, retry }] = observer.boots();
    assert.deepEqual(
      [boot.claude_total, boot.session_id, boot.client_version, retry],
      [4213, 's1', '2.1.353', false],
    );
  });

  it('makes up no multiplier when the server reports zeros', () => {
    observer.exchange(bootRequest(), { input: 0 });
    assert.deepEqual(
      observer.boots().map(({ boot }) => [boot.cal_source, boot.boot_tokens]),
      [['none', null]],
    );
  });

  it("calibrates a boot again, under its id, when a gateway's first count was an estimate", () => {
    const reply = observer.begin(bootRequest());
    reply.started(tokensOf({ input: 3000 }), 'msg_1');
    reply.ended({ status: 200, complete: true, usage: { start: tokensOf({ input: 4200 }), charges: [] } });
    const [first, second, request] = observer.seen;
    assert.deepEqual(
      [first.messageId, second.boot.id, second.retry, second.boot.claude_total, sum(request.bootTokens)],
      ['msg_1', first.boot.id, true, 4200, second.boot.boot_tokens],
    );
  });

  it("gives a partial boot the server's total, with what is not recorded in a row of its own", () => {
    const known = { kind: 'boot', fidelity: 'partial', bootId: '0123456789ab' };
    const first = { ...withFields(bootRequest(), { system: undefined, tools: undefined }), ...known };
    observer.exchange(first, { input: 20_000 });
    const [{ boot }] = observer.boots();
    const tokens = Object.fromEntries(boot.components.map((row) => [row.name, row.claude_tokens]));
    assert.deepEqual(
      [boot.id, boot.fidelity, boot.boot_tokens],
      [known.bootId, 'partial', 20_000 - tokens.prompt],
    );
    assert.ok(tokens['not recorded'] > 19_000 && tokens.logbook < 20);

    const switched = { ...withFields(nextTurn(first), { model: 'claude-sonnet-5' }), ...known, kind: 'turn' };
    assert.equal(sum(observer.exchange(switched).bootTokens), boot.boot_tokens);
  });

  const NOT_BOOTS = {
    'a later turn': (boot) => nextTurn(boot),
    'a call with no tools': (boot) => withFields(boot, { tools: [], system: prose(400) }),
    'a counting probe': (boot) => withFields(boot, { max_tokens: 1 }),
    'a continued thread': (boot) => withFields(boot, { thread: { type: 'continue' } }),
    'a web search': (boot) =>
      withFields(boot, { system: prose(400), tools: [{ type: 'web_search_20250305' }] }),
    'a forced verdict': (boot) =>
      withFields(boot, { tools: [tool('Judge', prose(400))], tool_choice: { type: 'tool' } }),
    'a small request': (boot) => withFields(boot, { system: '', tools: [tool('Bash')] }),
  };
  for (const [what, make] of Object.entries(NOT_BOOTS)) {
    it(`counts ${what} as a request, and not as a boot`, () => {
      assert.equal(observer.exchange(make(bootRequest())).type, 'request');
      assert.deepEqual(observer.boots(), []);
    });
  }

  it("gives a later turn its boot's profile and calibrated tokens", () => {
    const first = bootRequest();
    observer.exchange(first);
    const turn = nextTurn(first);
    turn.request.system = [
      { text: 'x-anthropic-billing-header: cc_version=2.1.353.fff; cc_entrypoint=cli;' },
      first.request.system[1],
    ];
    turn.request.messages[1] = { role: 'system', content: first.request.messages[1].content[0].text };

    const seen = observer.exchange(turn);
    const [{ boot }] = observer.boots();
    assert.deepEqual(
      [seen.profile, seen.bootId, sum(seen.bootTokens)],
      [boot.profile, boot.id, boot.boot_tokens],
    );
  });

  it('estimates the boot of a conversation that began before it did, or that it has forgotten', async () => {
    observer = await startObserver({ maxConversations: 1 });
    const first = bootRequest();
    observer.exchange(first);
    observer.exchange(bootRequest());
    const seen = observer.exchange(nextTurn(first, prose(2000)));
    const [{ boot }] = observer.boots();
    assert.deepEqual(
      [seen.profile, seen.bootId, sum(seen.bootTokens)],
      [boot.profile, null, boot.estimated_boot_tokens],
    );
  });

  it('follows a conversation to another model, and to more tools', () => {
    const first = bootRequest();
    const before = observer.exchange(first);
    const tools = [...first.request.tools, tool('mcp__late__join', prose(200))];
    const after = observer.exchange(withFields(nextTurn(first), { model: 'claude-sonnet-5', tools }));
    assert.deepEqual(after.profile, { ...before.profile, model: 'claude-sonnet-5' });
    assert.ok(after.bootTokens.mcp_tool > before.bootTokens.mcp_tool + 2000);
  });

  it("gives a side call its session's project and no boot context, and a continued thread both", () => {
    const first = bootRequest();
    const { bootTokens } = observer.exchange(first);
    const bare = { system: [], tools: [], messages: [{ role: 'user', content: 'Name this.' }] };
    const side = observer.exchange(withFields(first, bare));
    const continued = observer.exchange(withFields(first, { ...bare, thread: { type: 'continue' } }));
    assert.deepEqual([side.profile.project, side.bootTokens], ['harbour', {}]);
    assert.deepEqual([continued.profile.project, continued.bootTokens], ['harbour', bootTokens]);
  });

  it('names the tools, skills and agents that were called, and keeps no argument', () => {
    const prompt = '<command-message>logbook</command-message>\n<command-name>/logbook</command-name>';
    const calls = [
      ['mcp__plugin_kit_tides__next', { port: 'secret' }],
      ['Skill', { skill: 'kit:moor', args: 'secret' }],
      ['SlashCommand', { command: '/sail secret' }],
      ['Task', { prompt: 'secret' }],
      ['ReadMcpResourceTool', { server: 'claude.ai Maps', uri: 'secret' }],
    ];
    const seen = observer.exchange(bootRequest({ prompt }), { calls });
    assert.deepEqual(
      seen.calls.map((key) => Object.values(key).join(' ').trim()),
      [
        'skill logbook core',
        'mcp_tool mcp__plugin_kit_tides__next kit plugin_kit_tides',
        'tool Skill core',
        'skill kit:moor kit',
        'tool SlashCommand core',
        'skill sail core',
        'tool Task core',
        'agent general-purpose core',
        'mcp_tool ReadMcpResourceTool core claude_ai_Maps',
      ],
    );
    assert.deepEqual(observer.exchange(nextTurn(bootRequest({ prompt }))).calls, []);
  });

  it("knows a plugin with an underscore in its name from the plugin's other components", () => {
    const name = 'mcp__plugin_dock_kit_tides__next';
    const record = bootRequest({ mcpTools: [tool(name)], skills: { 'dock_kit:moor': 'Moors.' } });
    const { calls } = observer.exchange(record, { calls: [[name, {}]] });
    const row = observer.boots()[0].boot.components.find((component) => component.name === name);
    assert.deepEqual([row.plugin, calls[0].plugin], ['dock_kit', 'dock_kit']);
  });

  describe('with subagents', () => {
    const child = (prompt) =>
      bootRequest({ session: 's', prompt, headers: { 'x-claude-code-agent-id': prompt } });
    const launch = (subagent_type, prompt) => ['Agent', { subagent_type, prompt }];
    const agentsAfter = (calls, prompts) => {
      observer.exchange(bootRequest({ session: 's' }), { calls });
      return prompts.map((prompt) => observer.exchange(child(prompt)).profile.agent);
    };

    it("learns each one's type from its parent's call", () => {
      const agents = agentsAfter(
        [launch('pilot', 'Steer.'), launch('kit:rigger', 'Rig.')],
        ['Rig.', 'Steer.', 'Other.'],
      );
      assert.deepEqual(agents, ['kit:rigger', 'pilot', 'subagent']);
      assert.equal(observer.exchange(nextTurn(child('Steer.'))).profile.agent, 'pilot');
    });

    it('does not guess between two types with one prompt, and calls none of them main', () => {
      const calls = [launch('pilot', 'Go.'), launch('rigger', 'Go.'), launch('main', 'Lead.')];
      assert.deepEqual(agentsAfter(calls, ['Go.', 'Lead.']), ['subagent', 'subagent']);
    });
  });
});

describeShared('the observer on recorded runs', () => {
  const BOOTS = {
    '2.1.353-interactive': ['2 main', '7 main', '11 main'],
    '2.1.353-subagent': ['1 main', '3 ledger-auditor'],
    '2.1.353-hints': ['1 main', '3 ledger-auditor'],
    '2.1.131-subagent': ['1 main', '2 subagent'],
    '2.1.353-toolsearch': ['1 main'],
    '2.1.353-resume': ['1 main'],
  };
  for (const [flow, expected] of Object.entries(BOOTS)) {
    it(`finds the boots of ${flow}, and gives each later turn the tokens of its own`, async () => {
      const observer = await startObserver();
      const found = sharedRecords(`flows/${flow}.jsonl`).flatMap((record, index) => {
        const before = observer.boots().length;
        // A title call that comes first is reported only with its boot.
        const { profile, bootId, bootTokens } = observer.exchange(record) ?? {};
        const own = observer.boots().find(({ boot }) => boot.id === bootId)?.boot;
        if (record.request.tools?.length) assert.equal(sum(bootTokens), own.boot_tokens, `line ${index + 1}`);
        return observer.boots().length > before ? [`${index + 1} ${profile.agent}`] : [];
      });
      assert.deepEqual(found, expected);
      assert.ok(observer.seen.every((one) => (one.boot ?? one).profile.project === 'orchard'));
    });
  }
});
