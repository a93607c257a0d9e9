import assert from 'node:assert/strict';
import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bootComponents, componentKey, NOT_RECORDED } from '../../../src/model/boot.js';
import { readLine } from '../../../src/sources/transcripts/records.js';
import { prose, textBlock, tool } from '../../support/requests.js';
import { scratch } from '../../support/scratch.js';
import { openReader, proxied, read, sumsOf } from './reading.js';
import { call, createSession, save, textOf } from './session.js';

const KINDS = ['requests', 'snapshots', 'listings'];
const THINKING = { type: 'thinking', thinking: 'The charts may say.', signature: 'c2ln' };

const working = (options) =>
  createSession(options)
    .ask()
    .reply([THINKING, call('Skill', { skill: 'logbook' }), call('mcp__charts__plot')])
    .result(prose(300))
    .reply();

const rowsOf = (boot) => bootComponents(boot).map((one) => [componentKey(one), one.hash, one.claude_tokens]);
const edited = (session, change) => ({
  ...session,
  lines: session.lines.flatMap((line) => change(line) ?? []),
});

describe('a transcript', () => {
  for (const [keeps, fidelity] of [
    ['requests', 'exact'],
    ['snapshots', 'rebuilt'],
  ]) {
    it(`with ${keeps} gives the proxy's components, tokens and profile, as ${fidelity}`, () => {
      const session = working({ keeps });
      const [[ours], [theirs]] = [read(session).boots, proxied(session).boots];
      assert.deepEqual([ours.source, ours.fidelity], ['transcript', fidelity]);
      assert.deepEqual(rowsOf(ours), rowsOf(theirs));
      assert.deepEqual(
        [ours.profile, ours.session_id, ours.client_version],
        [theirs.profile, session.id, theirs.client_version],
      );
    });
  }

  it('with neither gives its listings, and the rest of the total as not recorded', () => {
    const session = working({ keeps: 'listings' });
    const [[ours], [theirs]] = [read(session).boots, proxied(session).boots];
    assert.equal(ours.fidelity, 'partial');
    assert.deepEqual(ours.profile, theirs.profile);
    assert.ok(Math.abs(ours.boot_tokens - theirs.boot_tokens) < 10);
    const names = ours.components.map(({ name }) => name);
    for (const name of ['logbook', 'pilot', 'mcp__radio__call', 'charts', 'SessionStart', NOT_RECORDED])
      assert.ok(names.includes(name), name);
  });

  for (const keeps of KINDS) {
    it(`with ${keeps} counts a reply of several lines once, with its final usage and all its calls`, () => {
      const session = working({ keeps });
      const { requests } = read(session);
      assert.deepEqual(sumsOf(requests), sumsOf(proxied(session).requests));
      assert.deepEqual(sumsOf(requests).calls, ['Skill', 'logbook', 'mcp__charts__plot']);
      assert.ok(requests.every(({ time }) => Math.abs(Date.parse(time) - session.timeMs) < 1000));
    });

    it(`with ${keeps} has a boot after a compaction, and names a miss by a switch of model`, () => {
      const session = working({ keeps });
      session.model = 'claude-sonnet-5';
      session
        .ask()
        .reply(undefined, { usage: { cache_read_input_tokens: 0, cache_creation_input_tokens: 4400 } });
      const { boots, requests } = read(session.compact().reply());
      assert.equal(boots.length, 2);
      assert.deepEqual(
        requests.map(({ miss }) => miss?.cause),
        [undefined, undefined, 'model', 'compaction'],
      );
      assert.equal(requests[3].bootId, boots[1].id);
    });
  }

  for (const keeps of ['requests', 'snapshots']) {
    it(`with ${keeps} names the server that broke the cache, as the proxy does`, () => {
      const session = working({ keeps });
      session.setup.tools = [...session.setup.tools, tool('mcp__tides__high_water')];
      session
        .ask()
        .reply(undefined, { usage: { cache_read_input_tokens: 0, cache_creation_input_tokens: 4700 } });
      const expected = { cause: 'mcp_server', name: 'tides', missedTokens: 4197 };
      assert.deepEqual(
        [read(session).requests[2].miss, proxied(session).requests[2].miss],
        [expected, expected],
      );
    });
  }

  it('leaves out of a partial boot the messages that a compaction kept, and the files that it read again', () => {
    const session = createSession({ keeps: 'listings', bootTokens: 20_000 })
      .ask()
      .reply([textBlock(prose(200))]);
    session.compact([JSON.parse(session.lines.at(-1)).uuid]);
    session.attach({ type: 'file', content: { file: { content: prose(200) } } });
    const [first, second] = read(session.reply()).boots;
    assert.ok(first.boot_tokens > 19_900 && second.boot_tokens < 15_000, String(second.boot_tokens));
  });

  it('does not take a kept reply for the boot, in a fork that begins at a compaction', () => {
    const session = working({ keeps: 'listings' });
    const [kept, start] = [session.lines.at(-1), session.lines.length];
    const lines = session
      .compact([JSON.parse(kept).uuid])
      .reply()
      .lines.slice(start);
    const { boots, requests } = read({ ...session, lines: lines.toSpliced(2, 0, kept) });
    assert.deepEqual([boots.length, requests.length], [1, 1]);
    assert.deepEqual(boots, read(session).boots.slice(1));
  });

  it("tells a partial boot's servers apart, though their tools are not recorded", () => {
    const instructions = { charts: 'Plot depths.\n\n## Datum\nLow water.', tides: 'Give heights.' };
    const [{ components }] = read(working({ keeps: 'listings', instructions })).boots;
    assert.deepEqual(
      components.filter(({ category }) => category === 'mcp_instructions').map(({ name }) => name),
      ['charts', 'tides'],
    );
  });

  it('keeps replies apart that a gateway gave one id', () => {
    const session = createSession({ keeps: 'listings' }).ask();
    session
      .reply([call('Read')], { id: 'msg_1' })
      .result()
      .reply(undefined, { id: 'msg_1' })
      .ask()
      .reply(undefined, { id: 'msg_1' });
    assert.equal(new Set(read(session).requests.map(({ sourceKey }) => sourceKey)).size, 3);
  });

  it("joins a reply's blocks across the result of its first call", () => {
    const session = createSession({ keeps: 'listings' })
      .ask()
      .reply([call('Read'), call('Bash')])
      .result();
    session.lines.push(session.lines.splice(-2, 1)[0]);
    assert.deepEqual(sumsOf(read(session).requests), {
      requests: 1,
      output: 50,
      input: 4000,
      calls: ['Bash', 'Read'],
    });
  });

  it("counts neither the client's own messages nor lines that it wrote twice", () => {
    const session = working();
    session.row({
      message: { id: 'x', model: '<synthetic>', content: [], usage: { input_tokens: 0 } },
      type: 'assistant',
    });
    session.lines.push(...session.lines);
    const { boots, requests, notices } = read(session);
    assert.deepEqual([boots.length, requests.length, notices], [1, 2, []]);
  });

  it('has one boot for a compaction whose boundary is missing, or is written twice', () => {
    const session = working({ keeps: 'listings' }).compact().reply();
    const unmarked = edited(session, (line) => (line.includes('compact_boundary') ? [] : line));
    assert.equal(read(unmarked).boots.length, 2);
    session.lines.push(...session.lines);
    assert.equal(read(session.ask().reply()).boots.length, 2);
  });

  it("takes no boot from a request that lists only what it adds to the server's thread", () => {
    const session = createSession().ask().reply().ask('Go on.').reply();
    const index = session.lines.findLastIndex((line) => line.includes('"type":"api-request",'));
    const delta = { ...JSON.parse(session.lines[index]), thread: { type: 'continue' }, keep: 0, tail: ['h'] };
    const blob = { type: 'api-request-blob', hash: 'h', message: { role: 'user', content: 'Go on.' } };
    session.lines.splice(index, 1, JSON.stringify(blob), JSON.stringify(delta));
    const { boots, requests } = read(session);
    assert.deepEqual([boots.length, requests[1].bootTokens], [1, requests[0].bootTokens]);
  });

  it('puts a reply that was written before its conversation in its place', () => {
    const session = working({ keeps: 'listings' });
    const { seen } = read({ ...session, lines: [session.lines.at(-1), ...session.lines.slice(0, -1)] });
    assert.deepEqual(
      seen.map(({ sourceKey }) => sourceKey),
      read(session).seen.map(({ sourceKey }) => sourceKey),
    );
    assert.deepEqual(
      read({ ...session, lines: session.lines.slice(-1) }).seen.map(({ type }) => type),
      ['request'],
    );
  });

  it('with snapshots shows a deferred tool at the turn where a search loaded it', () => {
    const session = createSession({ keeps: 'snapshots' })
      .ask()
      .reply([call('ToolSearch')]);
    session.result([{ type: 'tool_reference', tool_name: 'mcp__radio__call' }]);
    session.attach({
      type: 'deferred_tools_record',
      entries: [{ ...tool('mcp__radio__call'), defer_loading: true }],
    });
    const [first, second] = read(session.reply()).requests;
    assert.deepEqual(
      second.joined.map(({ name }) => name),
      ['mcp__radio__call'],
    );
    assert.deepEqual(second.bootTokens, first.bootTokens);
  });

  for (const keeps of KINDS) {
    it(`with ${keeps} judges the cache after a rewind by the reply that it went back to`, () => {
      const session = createSession({ keeps }).ask().reply();
      const parentUuid = JSON.parse(session.lines.findLast((line) => line.includes('"assistant"'))).uuid;
      session
        .ask()
        .reply(undefined, { usage: { cache_creation_input_tokens: 5000 } })
        .ask('Rather this.', { parentUuid });
      session.reply(undefined, {
        usage: { cache_read_input_tokens: 3997, cache_creation_input_tokens: 6000 },
      });
      assert.deepEqual(
        read(session).requests.map(({ miss }) => miss),
        [undefined, undefined, undefined],
      );
    });
  }

  it("leaves the use of a forked skill to its parent's call, unless the user typed it", () => {
    const session = createSession({ agentId: 'a1' })
      .ask('Base directory for this skill: /skills/logbook\n\nWrite it.')
      .reply();
    const path = save(
      scratch(),
      edited(session, (line) => line.replace('"type":"assistant"', '"attributionSkill":"logbook",$&')),
    );
    const callsWith = (meta) => {
      writeFileSync(path.replace('.jsonl', '.meta.json'), meta);
      return sumsOf(openReader(path)().requests).calls;
    };
    assert.deepEqual([callsWith('{"spawnDepth": 1}'), callsWith('{}')], [[], ['logbook']]);
  });

  it("has the hook's output in a boot whose prompt and reply were written before it", () => {
    const session = createSession({ keeps: 'snapshots' }).ask().reply();
    const [prompt, hook, ...others] = session.lines.map((line) => JSON.parse(line));
    // After /clear, the hook's line starts the conversation and the prompt follows it.
    const start = { ...hook, parentUuid: null, timestamp: prompt.timestamp };
    const overtaking = [{ ...prompt, parentUuid: hook.uuid, timestamp: hook.timestamp }, ...others];
    const lines = [...overtaking, start].map((line) => JSON.stringify(line));
    const { boots } = read({ ...session, lines });
    assert.deepEqual(boots.map(rowsOf), proxied(session).boots.map(rowsOf));
  });

  it('keeps its order where it begins in the middle of a conversation, just before a compaction', () => {
    const session = createSession({ keeps: 'listings' })
      .ask()
      .reply([call('Read')]);
    const cut = session.lines.length;
    session.result().reply().compact().reply();
    const { requests } = read({ ...session, lines: session.lines.slice(cut) });
    assert.deepEqual(
      requests.map(({ messageId }) => messageId),
      session.sent.slice(1).map(({ id }) => id),
    );
  });

  it('has no boot where it begins in the middle of a conversation', () => {
    const session = working({ keeps: 'listings' });
    const { boots, requests } = read({ ...session, lines: session.lines.slice(-2) });
    assert.deepEqual([boots.length, requests.length], [0, 1]);
  });

  it("takes a subagent's type from the file beside it, and labels from the client's settings", () => {
    const home = scratch({
      '.claude/settings.json': '{"env": {"ANTHROPIC_CUSTOM_HEADERS": "X-Bootgauge-User: ada"}}',
    });
    const path = save(home, working({ agentId: 'a1' }));
    writeFileSync(path.replace('.jsonl', '.meta.json'), '{"agentType": "pilot"}');
    const { agent, user } = openReader(path)().boots[0].profile;
    assert.deepEqual([agent, user], ['pilot', 'ada']);
    const cwd = scratch({
      '.claude/settings.json': '{"env": {"ANTHROPIC_CUSTOM_HEADERS": "x-bootgauge-project: ferry"}}',
    });
    assert.equal(openReader(save(home, working({ cwd })))().boots[0].profile.project, 'ferry');
    assert.equal(openReader(path, { transcriptsUser: 'grace' })().boots[0].profile.user, 'grace');
  });

  it("finds the subagent that an early release wrote into its session's file", () => {
    const main = createSession({ keeps: 'listings' })
      .ask()
      .reply([call('Task')]);
    const side = working({ keeps: 'listings', id: main.id, agentId: 'x' });
    main.lines.push(...side.lines.map((line) => line.replace('"agentId":"x",', '')));
    const { boots, requests } = read(main.result().reply());
    assert.deepEqual(boots.map(({ profile }) => profile.agent).sort(), ['main', 'subagent']);
    assert.equal(requests.length, 4);
  });

  it('skips unknown records, and reads keys in any order and spacing', () => {
    const session = working();
    const reversed = (line) =>
      JSON.stringify(Object.fromEntries(Object.entries(JSON.parse(line)).reverse()), null, 1).replaceAll(
        '\n',
        '',
      );
    const { boots, requests, notices } = read(
      edited(session, (line) => ['{"type":"weather"}', `${reversed(line)}\r`]),
    );
    assert.deepEqual([rowsOf(boots[0]), requests.length, notices], [rowsOf(read(session).boots[0]), 2, []]);
  });

  for (const [what, change, fidelity] of [
    ['a request', (line) => line.replace('"tail":', '"chain":'), 'rebuilt'],
    [
      'a message',
      (line) => (line.includes('"api-request-blob"') ? line.replace('"message":', '"body":') : line),
      'rebuilt',
    ],
    [
      'a request and a snapshot',
      (line) => line.replace('"shape":', '"form":').replaceAll('"schema":', '"spec":'),
      'partial',
    ],
  ]) {
    it(`falls back to ${fidelity} for an unknown layout of ${what}, and says so`, () => {
      const { boots, requests, notices } = read(edited(working(), change));
      assert.deepEqual(
        [boots.map((boot) => boot.fidelity), requests.length, notices],
        [[fidelity], 2, ['unknown_layout']],
      );
    });
  }

  it('loses only the line that is damaged or huge', () => {
    const session = working();
    const faults = [
      '{"type":"assistant","mess',
      '\0'.repeat(9),
      '[]',
      JSON.stringify({ type: 'user', text: 'x'.repeat(600_000) }),
    ];
    session.lines.splice(-1, 0, ...faults, '');
    const { boots, requests, notices } = read(session, undefined, { maxBodyBytes: 500_000 });
    assert.deepEqual([boots.length, requests.length], [1, 2]);
    assert.deepEqual(notices, ['damaged_line', 'damaged_line', 'damaged_line', 'huge_line']);
  });

  it('reads a line that is longer than a chunk, and a whole last line with no line feed', () => {
    const session = createSession()
      .ask()
      .reply([call('Write', { text: 'é'.repeat(400_000) })])
      .result()
      .reply();
    assert.equal(read(session, textOf(session).trimEnd()).requests.length, 2);
  });

  it("leaves a long result unparsed behind a long path, and takes its agent from the line's own fields", () => {
    const content = [{ tool_use_id: 'toolu_1', type: 'tool_result', content: 'done' }];
    const record = {
      isSidechain: false,
      cwd: `/home/dev/${'harbour/'.repeat(50)}`,
      type: 'user',
      message: { role: 'user', content },
      toolUseResult: { isSidechain: true, agentId: 'a1', text: prose(500) },
    };
    const bytes = Buffer.from(JSON.stringify(record));
    assert.deepEqual(readLine(bytes), { type: 'user', agent: '', bytes });
  });
});

describe('a transcript that grows', () => {
  it('has its half-written last line read later, with no complaint', () => {
    const session = working();
    const text = textOf(session);
    const path = save(scratch(), session, text.slice(0, -40));
    const first = openReader(path)();
    appendFileSync(path, text.slice(-40));
    const second = openReader(path)(first.position);
    const news = second.requests.filter(({ isRepeat }) => !isRepeat);
    assert.deepEqual([first.requests.length, news.length], [1, 1]);
    assert.deepEqual([...first.notices, ...second.notices], []);
    assert.equal(news[0].bootId, first.boots[0].id);
  });

  it('has a boot reported again, under its id, once its tools are written', () => {
    const session = createSession({ keeps: 'snapshots' }).ask().reply();
    const path = save(scratch(), session, textOf({ lines: session.lines.slice(0, -1) }));
    const first = openReader(path)();
    appendFileSync(path, `${session.lines.at(-1)}\n`);
    const { boots } = openReader(path)(first.position);
    assert.equal(first.boots[0].fidelity, 'partial');
    assert.deepEqual(
      boots.map(({ id, fidelity }) => [id, fidelity]),
      [[first.boots[0].id, 'rebuilt']],
    );
  });

  it('is read from its start when it has been written anew', () => {
    const path = join(scratch({ 'a.jsonl': textOf(working()) }), 'a.jsonl');
    const reader = openReader(path);
    const { position } = reader();
    writeFileSync(path, textOf(working().ask().reply()));
    assert.equal(reader(position).requests.length, 3);
  });
});
