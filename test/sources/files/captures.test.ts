import assert from 'node:assert/strict';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { decodeText } from '../../../src/base/decode.js';
import { DEFAULTS } from '../../../src/config/schema.js';
import { readCaptures } from '../../../src/sources/files/captures.js';
import { readLines } from '../../../src/sources/files/lines.js';
import { scratch } from '../../support/scratch.js';
import { har, harEntry, jsonLines, replyWith, tracePair } from './logs.js';

const SEEDED = { seed: 20261219, numRuns: 150 };

const ask = (content) => ({ model: 'claude-opus-4-8', messages: [{ role: 'user', content }] });
const [A, B, C] = ['café ⚓ 𝄞', 'a "{quoted}" \\ [word', 'SECRET'].map(ask);
const pretty = (value, indent = 2) => JSON.stringify(value, null, indent);

const utf16be = (text) => Buffer.from(text, 'utf16le').swap16();
const ENCODINGS = {
  'UTF-8': (text) => Buffer.from(text),
  'UTF-8 with a BOM': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16 LE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'UTF-16 BE': (text) => utf16be(`\ufeff${text}`),
  'UTF-16 LE with no BOM': (text) => Buffer.from(text, 'utf16le'),
  'UTF-16 BE with no BOM': utf16be,
};

async function read(content, name = 'f') {
  const dir = scratch({ f: content });
  const [captures, faults] = [[], []];
  for await (const { capture, fault } of readCaptures(join(dir, name), DEFAULTS)) {
    if (capture) captures.push(capture);
    else faults.push(fault.replace(`${dir}/`, ''));
  }
  return { captures, faults, requests: captures.map(({ request }) => request) };
}

describe('reading requests from a file', () => {
  const layouts = {
    'JSON Lines': jsonLines([A, B]),
    'blank lines and no last line end': `\n \n${JSON.stringify(A)}\n\n\t\n${JSON.stringify(B)}`,
    'pretty-printed values, one after the other': `${pretty(A)}\n${pretty({ request: B }, '\t')}\n`,
    'pretty-printed JSON that lost its indent': `${pretty(A)}\n${pretty(B)}`.replace(/^ +/gm, ''),
    'an array': pretty([A, { request: B }]),
    'files joined with cat': `${JSON.stringify(A)}\ufeff${JSON.stringify(B)}`,
    'a record wrapped by a shell script': `{"request":\n${JSON.stringify(A)}\n}\n${JSON.stringify(B)}`,
  };
  for (const [name, text] of Object.entries(layouts)) {
    it(`reads ${name}, in each encoding and with each line end`, async () => {
      for (const [encoding, encode] of Object.entries(ENCODINGS)) {
        for (const end of ['\n', '\r\n', '\r']) {
          const { requests, faults } = await read(encode(text.replaceAll('\n', end)));
          assert.deepEqual(
            { requests, faults },
            { requests: [A, B], faults: [] },
            encoding + JSON.stringify(end),
          );
        }
      }
    });
  }

  it("takes a record's usage, time and headers, and leaves its credentials", async () => {
    const headers = { 'User-Agent': 'claude-cli/2.1.353', 'X-Api-Key': 'dummy-key' };
    const record = { request: A, headers, usage: { input_tokens: 7 }, time: '2026-12-01T09:00:00Z' };
    const [{ usage, ...capture }] = (await read(pretty(record))).captures;
    assert.equal(usage.input, 7);
    assert.deepEqual(capture, {
      request: A,
      headers: { 'user-agent': 'claude-cli/2.1.353' },
      time: '2026-12-01T09:00:00.000Z',
    });
  });

  it('reads the Messages calls of a HAR, whether or not their bodies are encoded', async () => {
    const encoded = harEntry({ request: B, headers: { 'Content-Encoding': 'gzip' } }, 0);
    encoded.request.postData = { encoding: 'base64', text: gzipSync(JSON.stringify(B)).toString('base64') };
    encoded.response.content = { encoding: 'base64', text: btoa(JSON.stringify(replyWith(22))) };
    const { captures, faults } = await read(
      pretty(
        har(
          harEntry({ request: A, headers: { 'Content-Encoding': 'gzip' } }, 11),
          harEntry({ request: C }, 1, 'https://gateway.example/v1/messages/count_tokens'),
          encoded,
        ),
      ),
    );
    assert.deepEqual(faults, []);
    assert.deepEqual(
      captures.map(({ request, usage }) => [request, usage.input]),
      [
        [A, 11],
        [B, 22],
      ],
    );
    assert.equal(captures[0].time, '2026-12-01T09:00:00.000Z');
  });

  it('reads a claude-trace log, with streamed, whole and missing replies', async () => {
    const { captures, faults } = await read(
      jsonLines([
        tracePair({ request: A }, 11),
        tracePair({ request: { events: [] } }, 0, 'https://gateway.example/api/event_logging'),
        { ...tracePair({ request: B }), response: { body: replyWith(22) } },
        { ...tracePair({ request: C }), response: null },
      ]),
    );
    assert.deepEqual(faults, []);
    assert.deepEqual(
      captures.map(({ request, usage }) => [request, usage?.input]),
      [
        [A, 11],
        [B, 22],
        [C, undefined],
      ],
    );
    assert.equal(captures[0].time, '2026-12-01T09:00:00.250Z');
  });

  const bodiless = harEntry({ request: A }, 1);
  delete bodiless.request.postData;
  const refusals = [
    ['an empty file', '', 'f: holds no Messages request'],
    ['prose', 'Dear SECRET,\nit is late.\n', 'f:1: not valid JSON'],
    ['a cut pretty-printed file', pretty(C).slice(0, -14), 'f:6: the JSON is cut short'],
    ['a stray word', pretty(C).replace('"user"', 'SECRET'), 'f:5: not valid JSON'],
    ['a lost quote', pretty(C).replace('"user"', '"user'), /^f:5: /],
    ["another program's JSON", '\n{"name":"x"}', 'f:2: not a Messages request: it has no "messages" list'],
    ['a Windows code page', Buffer.from(pretty(ask('café')), 'latin1'), /^f:6: .*save the file as UTF-8/],
    ['deep nesting', '['.repeat(100_000), /^f:1: the JSON nests deeper than 256/],
    [
      'a transcript with no reply',
      '{"type":"user","sessionId":"s"}',
      /^f: a Claude Code transcript with no boot/,
    ],
    ['usage as text', pretty({ request: A, usage: { input_tokens: '7' } }), /^f:1: "usage" must hold/],
    ['a HAR with no bodies', pretty(har(bodiless)), /^f:1: entry 1: .*export the HAR with content/],
    ['a HAR of another site', pretty(har()), 'f: holds no Messages request'],
  ];
  for (const [name, content, expected] of refusals) {
    it(`names the line and the cause for ${name}`, async () => {
      const { requests, faults } = await read(content);
      assert.deepEqual([requests, faults.length], [[], 1], faults.join('\n'));
      (expected instanceof RegExp ? assert.match : assert.equal)(faults[0], expected);
    });
  }

  it('says that a file is missing', async () => {
    assert.deepEqual((await read('', 'other')).faults, ['cannot read other: no such file or directory']);
  });

  it('sums up the faults of a long foreign file, and still reads the good record after them', async () => {
    const { requests, faults } = await read(jsonLines([...Array(50).fill({ level: 'info' }), A]));
    assert.deepEqual([requests, faults.length, faults.at(-1)], [[A], 11, 'f: 40 more cannot be read']);
  });

  it('loses only the cut record of JSON Lines, wherever it is cut', async () => {
    const whole = Buffer.from(JSON.stringify({ request: A, usage: { input_tokens: 12 }, headers: null }));
    for (let length = 1; length < whole.length; length++) {
      const parts = [jsonLines([B]), whole.subarray(0, length), `\n${jsonLines([C, B])}`];
      const { requests, faults } = await read(Buffer.concat(parts.map((part) => Buffer.from(part))));
      assert.deepEqual([requests, faults], [[B, C, B], ['f:2: the JSON is cut short']], `cut at ${length}`);
    }
  });

  it('keeps every whole record of JSON Lines, whichever others are cut', () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.option(fc.integer({ min: 1, max: 70 }), { freq: 2 }), { maxLength: 8 }),
        async (cuts) => {
          const text = cuts.map((cut) => JSON.stringify(B).slice(0, cut ?? undefined)).join('\n');
          assert.deepEqual(
            (await read(text)).requests,
            cuts.filter((cut) => cut === null).map(() => B),
          );
        },
      ),
      { ...SEEDED, examples: [[[27, 27, null]], [[39, null, null]]] },
    ));

  it('neither throws nor quotes the file, whatever bytes are damaged', () => {
    const samples = [jsonLines([C, tracePair({ request: C }, 5)]), pretty(har(harEntry({ request: C }, 5)))];
    const edits = fc.array(
      fc.tuple(fc.nat(), fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('{}[]",:\\\n')))),
    );
    return fc.assert(
      fc.asyncProperty(fc.constantFrom(...samples), edits, async (sample, changes) => {
        const bytes = Buffer.from(sample);
        for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
        const { captures, faults } = await read(bytes);
        assert.ok(captures.length + faults.length > 0);
        assert.doesNotMatch(faults.join(), /SECRET/);
      }),
      SEEDED,
    );
  });

  it('does not throw, whatever JSON stands in a field of a record or log', () => {
    const pathsOf = (value, path = []) => [
      path,
      ...(value && typeof value === 'object'
        ? Object.keys(value).flatMap((key) => pathsOf(value[key], [...path, key]))
        : []),
    ];
    const exchange = { request: A, headers: { 'user-agent': 'x' } };
    const sample = [har(harEntry(exchange, 5)), tracePair(exchange, 5), { ...exchange, usage: {}, time: 0 }];
    return fc.assert(
      fc.asyncProperty(
        fc.constantFrom(...pathsOf(sample).slice(1)),
        fc.jsonValue({ maxDepth: 2 }),
        async (path, value) => {
          const values = JSON.parse(JSON.stringify(sample));
          path.slice(0, -1).reduce((parent, key) => parent[key], values)[path.at(-1)] = value;
          assert.ok((await read(jsonLines(values))).captures.length >= 2);
        },
      ),
      { ...SEEDED, numRuns: 300 },
    );
  });
});

describe('decoding text', () => {
  it('gives the same lines however the bytes arrive', () =>
    fc.assert(
      fc.asyncProperty(
        fc.constantFrom(...Object.values(ENCODINGS)),
        fc.integer({ min: 1, max: 9 }),
        async (encode, size) => {
          const bytes = encode('{"a":\r\n"café 𝄞"}\r\n\r\nend');
          const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, n) =>
            bytes.subarray(n * size, (n + 1) * size),
          );
          const lines = await Readable.from(readLines(Readable.from(chunks))).toArray();
          assert.deepEqual(
            lines.map(({ text }) => text),
            ['{"a":', '"café 𝄞"}', '', 'end'],
          );
        },
      ),
      { ...SEEDED, numRuns: 60 },
    ));

  it('reads a config file in each encoding, and with a comment in a Windows code page', () => {
    for (const encode of [...Object.values(ENCODINGS), (text) => Buffer.from(text, 'latin1')]) {
      assert.equal(decodeText(encode('# café\r\nport: 1\r\n')), '# café\nport: 1\n');
    }
  });
});
