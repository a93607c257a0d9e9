import assert from 'node:assert/strict';
import fc from 'fast-check';
import { framesOf, standInReply, streamOf } from '../../src/actions/launch/stand-in-reply.js';
import { sse, start, wholeStream } from '../support/events.js';
import { chunksOf, play, startFollower } from './exchange.js';
import { BEDROCK, REPLIES } from './hostile.js';

// Time and memory at full size are in test/bench/parsers.ts.

const MIB = 1024 * 1024;

/** A `Refusal` is a drop, and a garbled reply has its own reason. Anything else would be our own fault. */
const assertOrderly = ({ endings, troubles }) => {
  assert.equal(endings.length, 1);
  assert.deepEqual(
    troubles.filter(({ type, reason }) => type !== 'drop' && reason !== 'reply'),
    [],
  );
};

describe('a reply of any shape', () => {
  it('ends its exchange, whichever bytes are damaged and however they arrive', () => {
    const reply = standInReply('msg_1', 'm', {
      usage: { input_tokens: 9 },
      content: [{ type: 'tool_use', name: 'Ls', input: { a: [1] } }],
    });
    const samples = [framesOf(reply), streamOf(reply), JSON.stringify(reply)];
    const edits = fc.array(
      fc.tuple(fc.nat(), fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('\0{}[]",:\\\r\n')))),
    );
    return fc.assert(
      fc.asyncProperty(
        fc.constantFrom(...samples),
        edits,
        fc.integer({ min: 1, max: 500 }),
        async (sample, changes, size) => {
          const bytes = Buffer.from(sample);
          for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
          assertOrderly(await play(chunksOf(bytes, size), BEDROCK));
        },
      ),
      { seed: 14, numRuns: 400 },
    );
  });

  it('ends its exchange when it is built to be costly', async () => {
    for (const make of Object.values(REPLIES)) {
      const [reply, request] = make(100_000);
      assertOrderly(await play(chunksOf(Buffer.from(reply), 1000), request));
    }
  });

  it('is dropped once its unfinished event holds too much, and keeps the usage so far', async () => {
    const { ending, troubles } = await play([REPLIES['one event of empty lines'](8 * MIB)[0]]);
    assert.deepEqual(
      [ending.usage.start.input, troubles.map(({ reason }) => reason)],
      [9, ['decompressed_size']],
    );
  });

  it('costs only itself when it is the largest of several that hold too much together', async () => {
    const follower = startFollower();
    const [small, largest, large] = [
      await follower.open('1'),
      await follower.open('2'),
      await follower.open('3'),
    ];
    const [head, tail] = [wholeStream(70).slice(0, 60), wholeStream(70).slice(60)];
    await small.data(head);
    await largest.data(`${sse(start({ input_tokens: 9 }))}data: ${'a'.repeat(36 * MIB)}`);
    await large.data(`: ${'a'.repeat(30 * MIB)}`);
    await small.data(tail);
    await large.data(`\n\n${wholeStream(80)}`);
    for (const exchange of [small, largest, large]) await exchange.end();
    assert.deepEqual(
      follower.endings.map(({ usage, complete }) => [usage.start.input, complete]),
      [
        [70, true],
        [9, false],
        [80, true],
      ],
    );
    assert.equal(follower.troubles.length, 1);
  });
});
