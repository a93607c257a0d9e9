import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { inputTotal } from '../../src/model/usage.js';
import { createDecoder } from '../../src/wire/decoder.js';
import { tokensOf } from '../../src/wire/counts.js';
import { createReplyReader, readWholeReply } from '../../src/wire/reply.js';
import { delta, overloaded, sse, start, stop, textDelta, wholeStream } from '../support/events.js';
import { describeShared, sharedPath, sharedRecords } from '../support/shared-data.js';
import { tokens } from '../support/tokens.js';

function read(...pieces) {
  const heard = { starts: [], calls: [] };
  const listener = {
    started: (first) => heard.starts.push(first),
    called: (...call) => heard.calls.push(call),
  };
  const reader = createReplyReader(listener, 256);
  for (const piece of pieces) reader.feed(piece);
  return { ...reader.finish(), ...heard };
}

const billed = (...events) => readWholeReply(sse(...events)).charges;

const toolUse = (index, name, ...pieces) => [
  { type: 'content_block_start', index, content_block: { type: 'tool_use', name, input: {} } },
  ...pieces.map((partial_json) => ({ type: 'content_block_delta', index, delta: { partial_json } })),
  { type: 'content_block_stop', index },
];

describe('tokensOf', () => {
  it('splits cache writes by lifetime, and takes five minutes where it is not told', () => {
    const wire = { input_tokens: 1, cache_creation_input_tokens: 30, cache_read_input_tokens: null };
    assert.deepEqual(tokensOf(wire), tokens({ input: 1, cache_write_5m: 30 }));
    assert.deepEqual(
      tokensOf({ ...wire, cache_creation: { ephemeral_1h_input_tokens: 20 } }),
      tokens({ input: 1, cache_write_5m: 10, cache_write_1h: 20 }),
    );
  });

  it('makes nothing of a usage with no count, or a wrong one', () => {
    const wrong = [-1, 1.5, '3', 1e300].map((input_tokens) => ({ input_tokens, output_tokens: 1 }));
    for (const wire of [null, [], {}, ...wrong]) assert.equal(tokensOf(wire), null);
  });
});

describe('the reply reader', () => {
  it('tells the start before the stream has ended', () => {
    const starts = [];
    createReplyReader({ started: (first) => starts.push(first) }, 256).feed(sse(start({ input_tokens: 9 })));
    assert.deepEqual(starts, [tokens({ input: 9 })]);
  });

  it('overwrites with each delta, never adds, and skips nulls', () => {
    const first = { input_tokens: 10, cache_read_input_tokens: 5, output_tokens: 1 };
    const last = { input_tokens: 40, cache_read_input_tokens: null, output_tokens: 9 };
    assert.deepEqual(readWholeReply(sse(start(first), delta({ output_tokens: 4 }), delta(last))), {
      start: tokens({ input: 40, cache_read: 5, output: 1 }),
      charges: [{ tokens: tokens({ input: 40, cache_read: 5, output: 9 }), webSearches: 0 }],
    });
  });

  it("starts on the delta when a gateway begins with zeros, and ignores a gateway's closing zeros", () => {
    const [zeros, truth] = [0, 80].map((input_tokens) => ({ input_tokens, output_tokens: 3 }));
    assert.deepEqual(read(sse(start(zeros), delta(truth))).starts, [tokens({ input: 80, output: 3 })]);
    assert.equal(billed(start(truth), delta(zeros))[0].tokens.input, 80);
  });

  it('has no usage when every count is 0', () => {
    assert.equal(readWholeReply(sse(start({ input_tokens: 0, output_tokens: 0 }), stop)), null);
  });

  it('bills compaction and an advisor besides the total, and a fallback at its own model', () => {
    const hour = { cache_creation_input_tokens: 90, cache_creation: { ephemeral_1h_input_tokens: 90 } };
    const minutes = { cache_creation_input_tokens: 8, cache_creation: { ephemeral_5m_input_tokens: 8 } };
    const iterations = [
      { type: 'compaction', ...hour },
      { type: 'advisor_message', model: 'advisor', input_tokens: 7 },
      { type: 'fallback_message', model: 'second', ...minutes },
    ];
    assert.deepEqual(billed(start(hour), delta({ cache_creation_input_tokens: 8, iterations })), [
      { model: 'second', tokens: tokens({ cache_write_5m: 8 }), webSearches: 0 },
      { tokens: tokens({ cache_write_1h: 90 }), webSearches: 0 },
      { model: 'advisor', tokens: tokens({ input: 7 }), webSearches: 0 },
    ]);
  });

  it("takes the size of a JSON reply's request from its first iteration", () => {
    const usage = { input_tokens: 700, iterations: [{ input_tokens: 200 }, { input_tokens: 500 }] };
    assert.equal(readWholeReply(JSON.stringify({ usage })).start.input, 200);
  });

  it('does not take a total that server tools have swollen for the size of the request', () => {
    const usage = { input_tokens: 19_000, server_tool_use: { web_search_requests: 2 } };
    const outcome = read(JSON.stringify({ usage }));
    assert.deepEqual(outcome.starts, []);
    assert.deepEqual(outcome.usage, {
      start: tokens(),
      charges: [{ tokens: tokens({ input: 19_000 }), webSearches: 2 }],
    });
  });

  it('keeps the usage of a stream that an error ends, or that is cut short', () => {
    const begun = sse(start({ input_tokens: 9 }), textDelta('Hel'));
    for (const ending of [sse(overloaded), 'event: message_delta\ndata: {"ty']) {
      const { usage, complete, garbled } = read(begun, ending);
      assert.deepEqual([usage.start.input, complete, garbled], [9, false, false]);
    }
  });

  it('puts each tool call together, in a stream or in JSON', () => {
    const events = [textDelta('Hm'), ...toolUse(1, 'Skill', '{"ski', 'll":"log"}'), ...toolUse(2, 'Ls')];
    const calls = [
      ['Skill', { skill: 'log' }],
      ['Ls', {}],
    ];
    assert.deepEqual(read(sse(...events)).calls, calls);
    const content = calls.map(([name, input]) => ({ type: 'tool_use', name, input }));
    assert.deepEqual(read(JSON.stringify({ content })).calls, calls);
  });

  it('reads any line ending, nameless and unknown events, and a missing last blank line', () => {
    const text = wholeStream(50);
    for (const variant of [
      text.replaceAll('\n', '\r\n'),
      text.replaceAll('\n', '\r'),
      text.replace(/^event: .*\n/gm, ''),
      `\uFEFF: hello\n\nevent: novel\ndata: not JSON\n\n${text}data: [DONE]\n\n`,
      text.trimEnd(),
    ]) {
      assert.deepEqual(read(...variant), { ...read(text), complete: true, garbled: false });
    }
  });

  it('goes on past a garbled event, and says so', () => {
    const { usage, garbled } = read('event: message_delta\ndata: {oops\n\n', wholeStream(50));
    assert.deepEqual([usage.start.input, garbled], [50, true]);
  });

  it('gives whole, unsigned counts and one start at most, whatever the events hold', () => {
    const some = (fields) => fc.oneof(fc.record(fields, { requiredKeys: [] }), fc.jsonValue({ maxDepth: 1 }));
    const count = fc.oneof(fc.integer({ min: -1, max: 9 }), fc.jsonValue({ maxDepth: 0 }));
    const cache_creation = some({ ephemeral_1h_input_tokens: count });
    const counts = {
      input_tokens: count,
      output_tokens: count,
      cache_creation_input_tokens: count,
      cache_creation,
    };
    const usage = some({ ...counts, iterations: fc.array(some({ ...counts, type: fc.string() })) });
    const types = [
      'message_start',
      'message_delta',
      ...['start', 'delta', 'stop'].map((s) => `content_block_${s}`),
    ];
    const event = fc.record({
      type: fc.constantFrom(...types),
      usage,
      message: some({ usage, content: fc.jsonValue({ maxDepth: 2 }) }),
      content_block: some({ type: fc.constant('tool_use'), name: count }),
      delta: some({ partial_json: fc.string() }),
    });
    const property = fc.property(
      fc.array(
        fc.oneof(
          event.map((one) => sse(one)),
          fc.string(),
        ),
      ),
      (pieces) => {
        const { usage, starts } = read(...pieces);
        const all = usage ? [usage.start, ...usage.charges.map((charge) => charge.tokens)] : [];
        assert.ok(all.flatMap(Object.values).every((value) => Number.isInteger(value) && value >= 0));
        assert.ok(starts.length <= 1);
      },
    );
    fc.assert(property, { seed: 7, numRuns: 300 });
  });
});

describeShared('recorded replies', () => {
  async function readFile({ file, content_encoding }) {
    const decoder = createDecoder(content_encoding ?? undefined, 1e6);
    return read(...(await decoder.write(readFileSync(sharedPath(`responses/${file}`)))));
  }
  const index = () =>
    sharedRecords('responses/index.json')[0].filter(({ file }) => !/count-tokens/.test(file));
  const named = (part) => readFile(index().find(({ file }) => file.includes(part)));

  it('gives the recorded input and output of each', async () => {
    for (const entry of index()) {
      const { usage, complete, garbled } = await readFile(entry);
      assert.equal(usage && inputTotal(usage.start), entry.total_input, entry.file);
      assert.equal(usage?.charges[0].tokens.output, (entry.final_usage ?? entry.usage)?.output_tokens);
      assert.deepEqual([complete, garbled], [entry.usage !== null, false]);
    }
  });

  it('bills a web search and a compaction', async () => {
    assert.deepEqual((await named('web-search')).usage.charges, [
      { tokens: tokens({ input: 2254, cache_write_5m: 17_269, output: 112 }), webSearches: 1 },
    ]);
    assert.deepEqual(
      (await named('compaction')).usage.charges.map(({ tokens }) => inputTotal(tokens)),
      [181, 55_196],
    );
  });

  it('finds the tool call of each reply that has one', async () => {
    for (const part of ['233-tool-use', 'gzip.sse', 'plain-tool-use'])
      assert.equal((await named(part)).calls.length, 1);
  });
});
