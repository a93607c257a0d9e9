import assert from 'node:assert/strict';
import { startObserver, tokensOf } from '../../support/observer.js';
import { bootRequest, nextTurn, prose, reminder, textBlock, tool } from '../../support/requests.js';

const MINUTE_MS = 60_000;
const START_MS = Date.parse('2026-12-01T09:00:00Z');
const COLD = { input: 3, cache_write_5m: 30_000 };
const WARM = { input: 3, cache_read: 30_000, cache_write_5m: 100 };
const SUMMARY = 'This session is being continued from a previous conversation. Berths.';

const boot = (setup = {}) => bootRequest({ session: 's', ...setup });
const withFields = (record, fields) => ({ ...record, request: { ...record.request, ...fields } });
const reasonOf = ({ miss }) => miss && `${miss.cause} ${miss.name}`.trim();

describe('cache misses', () => {
  let observer;
  const send = (record, tokens, minutes = 0, more = {}) =>
    observer.exchange(record, { tokens, timeMs: START_MS + minutes * MINUTE_MS, ...more });
  beforeEach(async () => (observer = await startObserver()));

  describe('by usage', () => {
    const missedAfterBoot = (tokens) => (
      send(boot(), COLD),
      send(nextTurn(boot()), tokens).miss?.missedTokens
    );

    it('are none while the cache is read', () => assert.equal(missedAfterBoot(WARM), undefined));

    it('are none under 2,000 tokens', () =>
      assert.equal(missedAfterBoot({ cache_read: 28_001, cache_write_5m: 9000 }), undefined));

    it('are what was left less what was read', () =>
      assert.equal(missedAfterBoot({ cache_read: 28_000, cache_write_5m: 9000 }), 2000));

    it("are at most the request's own input", () =>
      assert.equal(missedAfterBoot({ input: 5, cache_write_5m: 8000 }), 8005));

    it('are none where nothing is cached, or a change cost nothing', () => {
      send(boot(), { input: 30_000 });
      const second = send(nextTurn(boot()), COLD);
      const third = send(nextTurn(nextTurn(boot({ hook: 'Low water.' }))), WARM);
      assert.deepEqual([second.miss, third.miss], [undefined, undefined]);
    });

    it("go by the final count where a gateway's first was an estimate", () => {
      send(boot(), COLD);
      const reply = observer.begin(nextTurn(boot()), START_MS);
      reply.started(tokensOf({ input: 29_000 }));
      reply.ended({ status: 200, complete: true, usage: { start: tokensOf(WARM), charges: [] } });
      assert.equal(observer.seen.at(-1).miss, undefined);
    });
  });

  const [plot, exportTool] = [tool('mcp__charts__plot'), tool('mcp__charts__export')];
  const builtIn = boot().request.tools.slice(0, -2);
  const CHANGES = [
    ['mcp_server tides', { mcpTools: [plot, exportTool, tool('mcp__tides__high')] }],
    ['mcp_server charts', { mcpTools: [plot] }],
    ['mcp_server charts', { mcpTools: [exportTool, plot] }],
    ['mcp_server charts', { mcpTools: [plot, { ...exportTool, input_schema: { type: 'object' } }] }],
    ['mcp_server charts', { instructions: { charts: 'Plot depths in fathoms.' } }],
    ['mcp_server tides', { tools: [tool('ListMcpResourcesTool'), ...builtIn, tool('mcp__tides__high')] }],
    ['tool Bash', { tools: builtIn.filter(({ name }) => name !== 'Bash') }],
    ['tool Edit', { tools: builtIn.with(2, tool('Edit', 'Edits.')), hook: 'Low water.', system: prose(90) }],
    ['system_prompt Conduct', { system: `You help with software.\n\n# Conduct\n${prose(90)}` }],
    ['system_prompt date', { day: '2026-12-02' }],
    ['memory_file CLAUDE.md', { memory: { 'CLAUDE.md': '# Harbour\nBooks piers.' } }],
    ['memory_file CLAUDE.md', { memory: {} }],
    ['skill logbook', { skills: { 'dock-kit:mooring': 'Plans a berth.' } }],
    ['agent pilot', { agents: { pilot: 'Steers.', 'dock-kit:rigger': 'Checks the build scripts.' } }],
    ['hook SessionStart', { hook: 'High water is at dusk.' }],
    ['model claude-sonnet-5', { model: 'claude-sonnet-5', mcpTools: [] }],
    ['conversation', { prompt: 'What else?' }],
    ['unknown', { version: '2.1.354' }],
  ];
  for (const layout of ['system', 'reminders']) {
    for (const [reason, change] of CHANGES) {
      it(`name ${reason} for a change of ${Object.keys(change).join(', ')} (${layout})`, () => {
        send(boot({ layout }), COLD);
        assert.equal(reasonOf(send(nextTurn(boot({ layout, ...change })), COLD, 1)), reason);
      });
    }
  }

  for (const [field, value] of Object.entries({
    speed: 'fast',
    thinking: { type: 'adaptive' },
    tool_choice: { type: 'any' },
    output_config: { effort: 'low' },
  })) {
    it(`name the setting ${field}`, () => {
      send(boot(), COLD);
      const turn = withFields(nextTurn(boot()), { [field]: value });
      assert.equal(reasonOf(send(turn, COLD)), `settings ${field}`);
    });
  }

  it('blame neither a deferred schema, a cache mark nor an appended message', () => {
    send(boot(), COLD);
    const { tools, messages } = nextTurn(boot()).request;
    const turn = withFields(boot(), {
      tools: [
        { ...tool('WebFetch'), defer_loading: true },
        ...tools.with(0, { ...tools[0], cache_control: {} }),
      ],
      messages: [...messages, { role: 'system', content: 'Mind the tide.' }],
    });
    assert.equal(reasonOf(send(turn, COLD)), 'unknown');
  });

  it('name the conversation when an earlier message was edited', () => {
    send(boot(), COLD);
    send(nextTurn(boot(), 'Step 1.'), { cache_read: 30_000, cache_write_5m: 9000 });
    const seen = send(nextTurn(nextTurn(boot(), 'Step 2.')), { cache_read: 30_000, cache_write_5m: 9100 });
    assert.deepEqual(seen.miss, { cause: 'conversation', name: '', missedTokens: 9000 });
  });

  it('are none after a rewind, however far back and however long the new prompt', () => {
    let turn = boot();
    send(turn, COLD);
    for (let step = 0; step < 10; step++) {
      turn = nextTurn(turn, `Step ${step}.`);
      send(turn, { cache_read: 30_000 + step * 1000, cache_write_5m: 1000 });
    }
    const rewound = nextTurn(nextTurn(boot(), 'Step 0.'), prose(400));
    assert.equal(send(rewound, { cache_read: 31_000, cache_write_5m: 5000 }).miss, undefined);
  });

  it("name a new release for the client's own text, but not for the user's server or the date", () => {
    const reasonWith = (session, setup) => {
      send(boot({ session }), COLD);
      return reasonOf(send(nextTurn(boot({ session, version: '2.1.354', ...setup })), COLD));
    };
    assert.equal(
      reasonWith('a', { system: `You help.\n\n# Conduct\n${prose(90)}` }),
      'client_release 2.1.354',
    );
    assert.equal(reasonWith('b', { mcpTools: [plot] }), 'mcp_server charts');
    assert.equal(reasonWith('c', { day: '2026-12-02' }), 'system_prompt date');
  });

  it('name a compaction, once', () => {
    send(boot(), COLD);
    const compacted = boot({ prompt: SUMMARY });
    const small = { cache_read: 10_000, cache_write_5m: 5000 };
    const seen = [
      send(compacted, small),
      send(compacted, small),
      send(nextTurn(compacted), { cache_read: 15_000 }),
    ];
    assert.deepEqual(seen.map(reasonOf), ['compaction', undefined, undefined]);
  });

  it("name a compaction for what the client rewrote with it, but not for the user's server", () => {
    const reasonWith = (session, setup) => {
      send(boot({ session }), COLD);
      return reasonOf(send(boot({ session, prompt: SUMMARY, ...setup }), { cache_write_5m: 15_000 }));
    };
    assert.equal(
      reasonWith('a', { system: `You help with software.\n\n# Conduct\n${prose(90)}` }),
      'compaction',
    );
    assert.equal(reasonWith('b', { mcpTools: [plot] }), 'mcp_server charts');
  });

  it('are followed without a session, by the first prompt', () => {
    const anonymous = (record) => ({ request: { ...record.request, metadata: undefined } });
    send(anonymous(boot()), COLD);
    const other = send(anonymous(nextTurn(boot({ prompt: 'Another.' }))), COLD);
    const own = send(anonymous(nextTurn(boot({ hook: 'Low water.' }))), COLD);
    assert.deepEqual([other, own].map(reasonOf), [undefined, 'hook SessionStart']);
  });

  describe('after a pause', () => {
    const marked = (record) => withFields(record, { cache_control: { type: 'ephemeral', ttl: '1h' } });
    const HOUR = { cache_write_1h: 30_000 };

    it('are expired past five minutes, whatever else changed', () => {
      send(boot(), COLD);
      const seen = send(nextTurn(boot({ hook: 'Low water.' })), COLD, 5.1);
      assert.deepEqual([reasonOf(seen), seen.pauseMs, seen.cacheTtl], ['expired', 306_000, '5m']);
    });

    it('are expired only past an hour with the longer lifetime', () => {
      send(marked(boot()), HOUR);
      const second = send(marked(nextTurn(boot())), HOUR, 59);
      const third = send(marked(nextTurn(nextTurn(boot()))), HOUR, 120);
      assert.deepEqual([reasonOf(second), reasonOf(third), third.cacheTtl], ['unknown', 'expired', '1h']);
    });

    it('prefer a change to a lifetime that the request and the usage disagree on', () => {
      send(marked(boot()), COLD);
      const changed = marked(nextTurn(boot({ hook: 'Low water.' })));
      const seen = [send(changed, COLD, 10), send(nextTurn(changed), COLD, 20)];
      assert.deepEqual(seen.map(reasonOf), ['hook SessionStart', 'expired']);
    });

    it('are not expired if a fork has read the entry since', () => {
      send(boot(), COLD);
      send(nextTurn(boot(), '[SUGGESTION MODE: what next?]'), WARM, 4);
      assert.equal(reasonOf(send(nextTurn(boot()), COLD, 8)), 'unknown');
    });
  });

  describe('of the main conversation', () => {
    const misses = () =>
      observer.seen.filter(({ miss }) => miss).map((one) => `${one.profile.agent} ${reasonOf(one)}`);
    beforeEach(() => send(boot(), COLD));

    it("do not include a subagent's, which are its own", () => {
      const child = (id) => boot({ prompt: 'Sound it.', headers: { 'x-claude-code-agent-id': id } });
      send(child('a'), COLD);
      send(child('b'), COLD, 6);
      send(nextTurn(child('b')), WARM, 7);
      const { agentId } = send(nextTurn(child('a')), COLD, 7);
      send(nextTurn(boot()), WARM, 8);
      assert.deepEqual([misses(), agentId], [['subagent expired'], 'a']);
    });

    it('do not include a side call, a side question or the request for a summary', () => {
      send(withFields(boot(), { tools: [] }), { input: 9000 });
      send(nextTurn(boot(), reminder('This is a side question from the user.')), COLD);
      send(nextTurn(boot(), 'CRITICAL: Respond with TEXT ONLY.'), COLD);
      send(nextTurn(boot({ headers: { 'x-claude-code-request-class': 'auxiliary' } })), COLD);
      assert.deepEqual(misses(), []);
    });

    it('are not measured against a fork that nothing marks', () => {
      send(nextTurn(boot()), WARM);
      send(nextTurn(boot(), prose(900)), { cache_read: 30_000, cache_write_5m: 12_000 });
      send(nextTurn(nextTurn(boot())), { cache_read: 30_100, cache_write_5m: 15_000 });
      assert.deepEqual(misses(), []);
    });

    it('count once, however often the request is sent', () => {
      const turn = nextTurn(boot());
      for (let attempt = 0; attempt < 10; attempt++) send(turn, COLD, 6, { status: 529 });
      send(turn, COLD, 6, { complete: false });
      send(turn, COLD, 6);
      assert.deepEqual(misses(), ['main expired']);
    });

    it('do not include a request that runs beside another', () => {
      const first = observer.begin(nextTurn(boot(), 'One.'), START_MS);
      send(nextTurn(boot(), 'Two.'), COLD);
      first.ended({ status: 200, complete: true, usage: { start: tokensOf(WARM), charges: [] } });
      assert.deepEqual(misses(), []);
    });

    it('do not include a new conversation, or the first request seen of an old one', () => {
      send(boot({ prompt: [textBlock('Start again.')] }), COLD);
      send(nextTurn(boot({ session: 'forked' })), COLD);
      assert.deepEqual(misses(), []);
    });
  });
});
