import assert from 'node:assert/strict';
import { sum } from '../../../src/base/sums.js';
import { startObserver } from '../../support/observer.js';
import { bootRequest, nextTurn, parts, prose, reminder, textBlock, tool } from '../../support/requests.js';

const HOUR_MS = 3_600_000;
const CONNECTING = 'The following MCP servers are still connecting:\ntides.eu\nslow';
const ARRIVAL = `${parts.deferred(['mcp__tides_eu__high'])}\n\n${parts.instructions({ 'tides.eu': prose(9) })}`;

const withFields = (record, fields) => ({ ...record, request: { ...record.request, ...fields } });
const adding = (record, role, ...content) =>
  withFields(record, { messages: [...record.request.messages, { role, content }] });
const tokensIn = ({ bootTokens }) => sum(Object.values(bootTokens));
const rowsOf = ({ boot }, server) => boot.components.filter(({ group }) => group === server);

describe('context that comes after the boot', () => {
  let observer;
  beforeEach(async () => (observer = await startObserver()));

  describe('from a server that was connecting', () => {
    const first = adding(bootRequest(), 'system', textBlock(CONNECTING));
    const arrival = adding(nextTurn(nextTurn(first)), 'system', textBlock(ARRIVAL));
    let turn;
    beforeEach(() => {
      observer.exchange(first, { id: 'msg_1' });
      observer.exchange(nextTurn(first));
      turn = observer.exchange(arrival, { timeMs: Date.now() + HOUR_MS });
    });

    it('joins the boot, which is reported again under its id', () => {
      const [before, after] = observer.boots();
      assert.deepEqual(
        [before.boot.pending_servers, after.boot.pending_servers],
        [['tides.eu', 'slow'], ['slow']],
      );
      assert.deepEqual(
        [after.boot.id, after.messageId, after.retry, after.revised],
        [before.boot.id, 'msg_1', true, true],
      );
      assert.deepEqual(
        rowsOf(after, 'tides.eu').map(({ category }) => category),
        ['deferred_tool', 'mcp_instructions'],
      );
      assert.ok(after.boot.boot_tokens > before.boot.boot_tokens + 90);
      assert.equal(sum(after.boot.components.map((row) => row.claude_tokens)), after.boot.claude_total);
    });

    it('is paid for by that turn and the later ones, once', () => {
      const later = [observer.exchange(arrival), observer.exchange(nextTurn(arrival))];
      const { boot_tokens } = observer.boots()[1].boot;
      assert.deepEqual([turn, ...later].map(tokensIn), [boot_tokens, boot_tokens, boot_tokens]);
      assert.equal(observer.boots().length, 2);
    });

    it('is still paid for after a change of model, and gives its name to its calls', () => {
      const switched = withFields(nextTurn(arrival), { model: 'claude-sonnet-5' });
      const { bootTokens, calls } = observer.exchange(switched, { calls: [['mcp__tides_eu__high', {}]] });
      assert.ok(bootTokens.mcp_instructions > 90);
      assert.equal(calls[0].group, 'tides.eu');
    });
  });

  describe('in the list of tools', () => {
    const first = bootRequest();
    const withTides = (record) =>
      withFields(record, { tools: [...first.request.tools, tool('mcp__tides__high')] });

    it('joins the boot if it comes with the next turn', () => {
      observer.exchange(first);
      const turn = observer.exchange(withTides(nextTurn(first)));
      const revised = observer.boots().at(-1);
      assert.deepEqual([rowsOf(revised, 'tides').length, tokensIn(turn)], [1, revised.boot.boot_tokens]);
    });

    it('is a change of set-up if it comes much later, and nothing awaited it', () => {
      observer.exchange(first);
      observer.exchange(nextTurn(first));
      observer.exchange(withTides(nextTurn(nextTurn(first))), { timeMs: Date.now() + HOUR_MS });
      assert.equal(observer.boots().length, 1);
    });
  });

  const result = (content) => ({ type: 'tool_result', tool_use_id: 'toolu_1', content });
  const nested = reminder(
    `Contents of /home/dev/harbour/api/CLAUDE.md:\n\n# A\n${prose(5)}\n\n# B\n${prose(5)}`,
  );
  it('costs a turn only its detail if it is too much to split', async () => {
    observer = await startObserver({ maxRows: 100 });
    const first = bootRequest();
    observer.exchange(first);
    const seen = observer.exchange(adding(nextTurn(first), 'user', ...Array(200).fill(textBlock(nested))));
    assert.deepEqual(
      [seen.type, seen.joined, seen.bootId],
      ['request', undefined, observer.boots()[0].boot.id],
    );
  });

  const JOINS = {
    'a deferred tool': [
      [result([{ type: 'tool_reference', tool_name: 'mcp__radio__call' }])],
      'mcp_tool mcp__radio__call',
    ],
    "a skill's body": [[result('Launching skill: logbook'), textBlock(prose(10))], 'skill logbook'],
    'a nested memory file': [[result('1 a'), textBlock(nested)], 'memory api/CLAUDE.md'],
    'a memory file after a result': [[result(`1 a\n\n${nested}`)], 'memory api/CLAUDE.md'],
  };
  for (const [what, [content, expected]] of Object.entries(JOINS)) {
    it(`shows ${what} at its turn alone, and leaves the boot as it is`, () => {
      const first = bootRequest();
      const tools = [...first.request.tools, { ...tool('mcp__radio__call'), defer_loading: true }];
      const turn = adding(
        adding(withFields(first, { tools }), 'assistant', textBlock('Looking.')),
        'user',
        ...content,
      );
      const [, { joined }, later] = [first, turn, nextTurn(turn)].map((record) => observer.exchange(record));
      assert.deepEqual(
        joined.map(({ category, name }) => `${category} ${name}`),
        [expected],
      );
      assert.ok(joined[0].tokens > 100);
      assert.deepEqual([later.joined, observer.boots().length], [undefined, 1]);
    });
  }
});
