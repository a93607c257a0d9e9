import assert from 'node:assert/strict';
import { join } from 'node:path';
import { decodeUnicode } from '../../../src/base/decode.js';
import { framesOf } from '../../../src/actions/launch/stand-in-reply.js';
import { DEFAULTS } from '../../../src/config/schema.js';
import { readBoot } from '../../../src/sources/files/boot.js';
import { readCaptures } from '../../../src/sources/files/captures.js';
import { bootOf } from '../../history/observations.js';
import { delta, start } from '../../support/events.js';
import { scratch } from '../../support/scratch.js';
import { FILES } from '../../wire/hostile.js';
import { har, harEntry, jsonLines, replyWith, tracePair } from './logs.js';

const messages = [{ role: 'user', content: 'Hello.' }];
const ASK = { model: 'claude-opus-4-8', messages };

async function read(files, name = 'f') {
  const dir = scratch(Array.isArray(files) ? { f: jsonLines(files) } : files);
  const [captures, faults] = [[], []];
  for await (const { capture, fault } of readCaptures(join(dir, name), DEFAULTS)) {
    if (capture) captures.push(capture);
    else faults.push(fault.replace(`${dir}/`, ''));
  }
  return { captures, faults, facts: captures.map(({ request, usage }) => [request.model, usage?.input]) };
}

const tapRecord = (body, response, path = '/v1/messages?beta=true') => ({
  timestamp: '2026-12-01T10:00:00+01:00',
  request: { method: 'POST', path, headers: { 'User-Agent': 'claude-cli/2.1.240' }, body },
  response: { status: 200, ...response },
});

describe('a claude-tap log', () => {
  it("gives each call, with the stream's usage where that was kept", async () => {
    const events = [
      start({ input_tokens: 11 }),
      delta({ input_tokens: 99, server_tool_use: { web_search_requests: 1 } }),
    ];
    const { captures, facts, faults } = await read([
      tapRecord(ASK, { body: replyWith(99), sse_events: events.map((data) => ({ event: data.type, data })) }),
      tapRecord(ASK, { body: { input_tokens: 5 } }, '/v1/messages/count_tokens'),
      tapRecord({ input: [] }, {}, '/v1/responses'),
      tapRecord(ASK, { body: replyWith(22) }),
    ]);
    assert.deepEqual([facts.map(([, input]) => input), faults], [[11, 22], []]);
    assert.deepEqual(
      [captures[0].time, captures[0].headers],
      ['2026-12-01T09:00:00.000Z', { 'user-agent': 'claude-cli/2.1.240' }],
    );
  });

  it('is read from a compact export, in which one blob cannot fill the memory', async () => {
    const ref = (hash) => ({ __claude_tap_blob_ref__: { hash } });
    const compact = (body) => ({
      __claude_tap_compact_record__: {},
      record: tapRecord({ ...ASK, ...body }, {}),
    });
    const tools = [{ name: 'Ls', description: 'a'.repeat(100_000) }];
    const records = [
      { tools: ref('t'), messages: [ref('m')] },
      { tools: ref('gone') },
      { messages: Array(1000).fill(ref('t')) },
    ].map(compact);
    const blobs = { t: { payload: tools }, m: { payload: messages[0] } };
    const { captures, faults } = await read([{ __claude_tap_compact_trace__: {}, records, blobs }]);
    assert.deepEqual(
      captures.map(({ request }) => request),
      [{ ...ASK, tools }],
    );
    assert.match(faults.join('\n'), /^f:1: record 2: .*lacks a blob.*\nf:1: record 3: .*--max-body-bytes$/);
  });
});

describe('Bedrock and Vertex in a file', () => {
  const request = { anthropic_version: 'bedrock-2023-05-31', messages };
  const bedrock = 'https://bedrock.example/model/eu.anthropic.claude-opus-4-8/invoke-with-response-stream';
  const vertex =
    'https://vertex.example/v1/projects/p/locations/global/publishers/anthropic/models/claude-opus-5:streamRawPredict';

  it('have their model from the URL, and their usage from the frames', async () => {
    const framed = (content) => ({ ...harEntry({ request }, 0, bedrock), response: { content } });
    const frames = framesOf(replyWith(11));
    const { facts, faults } = await read([
      har(
        framed({ encoding: 'base64', text: frames.toString('base64') }),
        framed({ text: frames.toString() }),
      ),
      tracePair({ request }, 22, vertex),
      { url: vertex, request, usage: { input_tokens: 33 } },
      request,
    ]);
    assert.deepEqual(faults, []);
    assert.deepEqual(facts, [
      ['eu.anthropic.claude-opus-4-8', 11],
      ['eu.anthropic.claude-opus-4-8', undefined],
      ['claude-opus-5', 22],
      ['claude-opus-5', 33],
      ['unknown', undefined],
    ]);
  });
});

describe('a request of another API', () => {
  const system = { role: 'system', content: 'Be brief.' };
  for (const [api, ...values] of [
    [
      'OpenAI chat',
      { ...ASK, tools: [{ type: 'function', function: { name: 'ls' } }] },
      { ...ASK, max_tokens: 5, messages: [system, ...messages] },
      { request: { ...ASK, stream_options: {} } },
      har(harEntry({ request: ASK }, 1, 'https://api.example/v1/chat/completions')),
    ],
    ['OpenAI Responses', { model: 'm', input: 'Hello.' }, tapRecord({}, {}, '/v1/responses')],
    [
      'Gemini',
      { contents: [] },
      { model: 'm', request: { contents: [] } },
      tapRecord({}, {}, '/m:streamGenerateContent?alt=sse'),
    ],
    ['Bedrock Converse', { messages, inferenceConfig: {} }],
  ]) {
    it(`is refused by name: ${api}`, async () => {
      for (const value of values) {
        const { captures, faults } = await read([value]);
        assert.deepEqual([captures, faults.length], [[], 1]);
        assert.match(faults[0], new RegExp(`^f:1: .*it is an? ${api} request`));
      }
    });
  }

  it('is not seen in a Messages request with a field that a gateway takes', async () => {
    assert.equal((await read([{ ...ASK, system: 'Be brief.', reasoning_effort: 'low' }])).captures.length, 1);
  });
});

describe('other files', () => {
  it('are refused in a legacy encoding, with the line', async () => {
    const bytes = Buffer.from(JSON.stringify({ ...ASK, system: 'café' }, null, 1), 'latin1');
    assert.throws(() => decodeUnicode(bytes, 'f'), /: f:9: the text is not UTF-8/);
    assert.match(
      (await read({ 'a.request.json': bytes }, '.')).faults[0],
      /a\.request\.json:9: the text is not UTF-8/,
    );
  });

  it('may be a boot that the first release saved', async () => {
    const saved = bootOf();
    const boot = await readBoot(join(scratch({ f: jsonLines([saved]) }), 'f'), DEFAULTS);
    assert.deepEqual(boot, { source: 'file', fidelity: 'exact', ...saved });
  });

  it('may be a transcript, whose half-written last line is no fault and whose damaged line is one', async () => {
    const line = (uuid, type, message) => ({
      uuid,
      type,
      message,
      sessionId: 's',
      version: '2.1.200',
      cwd: '/code/harbour',
      timestamp: '2026-12-01T09:00:00Z',
    });
    const text = jsonLines([line('1', 'user', messages[0]), line('2', 'assistant', replyWith(9000))]);
    const boot = await readBoot(join(scratch({ f: `${text}{"type":"us` }), 'f'), DEFAULTS);
    assert.deepEqual(
      [boot.source, boot.fidelity, boot.claude_total, boot.profile.project],
      ['transcript', 'partial', 9000, 'harbour'],
    );
    assert.deepEqual((await read({ f: text.replace('\n', '\n{"type":oops}\n') })).faults, [
      'f:2: not valid JSON',
    ]);
  });

  it('get a few lines of faults when they are built to be costly', async () => {
    for (const [name, make] of Object.entries(FILES)) {
      const { captures, faults } = await read({ f: make(50_000) });
      assert.ok(captures.length === 0 && faults.length >= 1 && faults.length <= 11, name);
    }
  });
});
