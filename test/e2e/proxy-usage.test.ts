import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { standInReply, streamOf } from '../../src/actions/launch/stand-in-reply.js';
import { COMPRESS } from '../support/compress.js';
import {
  delta,
  overloaded,
  sse,
  SSE_HEADERS,
  start,
  stop,
  textDelta,
  wholeStream,
} from '../support/events.js';
import { ownBoot, useRelay } from '../support/relay.js';
import { describeShared, sharedPath, sharedRecords } from '../support/shared-data.js';
import { until } from '../support/until.js';
import { exchange, open } from '../support/wire.js';

describe('usage read from relayed replies', () => {
  const relay = useRelay();
  const billed = ({ project }, token_type, count) =>
    relay.reaches('claude_api_tokens_total', { project, token_type }, count);

  /** The server's total that a project's boot was calibrated on. */
  const calibratedOn = ({ project }) =>
    until(async () => {
      const { id } = relay.service.logs().find((line) => line.event === 'boot' && line.project === project);
      return (await (await fetch(`${relay.service.webUrl}/api/boots/${id}`)).json()).claude_total;
    });

  function answer(body, headers = SSE_HEADERS) {
    relay.handle = (_, response) => response.writeHead(200, headers).end(body);
  }

  for (const [encoding, compress] of Object.entries(COMPRESS)) {
    it(`reads a request, a stream and a JSON reply under ${encoding}, and passes them undecoded`, async () => {
      const json = JSON.stringify({ type: 'message', usage: { input_tokens: 5000, output_tokens: 7 } });
      for (const text of [wholeStream(5000), json]) {
        const boot = ownBoot();
        const [body, bytes] = [boot.body, text].map((plain) => compress(plain));
        answer(bytes, { 'content-encoding': encoding });
        const reply = await exchange(relay.messagesUrl, {
          body,
          headers: { ...boot.headers, 'content-encoding': encoding },
        });
        assert.ok(relay.received.at(-1).body.equals(body));
        assert.deepEqual([reply.bytes, reply.headers['content-encoding']], [bytes, encoding]);
        assert.equal(await calibratedOn(boot), 5000);
        await billed(boot, 'output', 7);
      }
    });
  }

  it('reports a boot while its stream is still open', async () => {
    relay.handle = (_, response) =>
      response.writeHead(200, SSE_HEADERS).write(sse(start({ input_tokens: 4321 })));
    const boot = ownBoot();
    const reply = await open(relay.messagesUrl, boot);
    assert.equal(await calibratedOn(boot), 4321);
    assert.equal(reply.response.complete, false);
    reply.request.destroy();
  });

  it('reads events that come a byte at a time', async () => {
    relay.handle = async (_, response) => {
      const write = promisify(response.writeHead(200, SSE_HEADERS).write.bind(response));
      for (const byte of Buffer.from(wholeStream(5000))) await write(Buffer.of(byte));
      response.end();
    };
    const boot = ownBoot();
    assert.equal((await exchange(relay.messagesUrl, boot)).text, wholeStream(5000));
    await billed(boot, 'output', 7);
    assert.equal(await calibratedOn(boot), 5000);
  });

  it('calibrates on usage that is only in the delta', async () => {
    answer(sse(start({ input_tokens: 0 }), delta({ input_tokens: 6000, output_tokens: 2 }), stop));
    const boot = ownBoot();
    await exchange(relay.messagesUrl, boot);
    assert.equal(await calibratedOn(boot), 6000);
  });

  it('passes an error event after content, and bills the input', async () => {
    const text = sse(start({ input_tokens: 5000 }), textDelta('Hel'), overloaded);
    answer(text);
    const boot = ownBoot();
    assert.equal((await exchange(relay.messagesUrl, boot)).text, text);
    await billed(boot, 'input', 5000);
  });

  it('counts a streamed tool call, and times the first token', async () => {
    const call = { type: 'tool_use', id: 't', name: 'Skill', input: { skill: 'logbook' } };
    const boot = ownBoot({ model: 'claude-haiku-4-5' });
    answer(
      streamOf(standInReply('msg', boot.request.model, { usage: { input_tokens: 5000 }, content: [call] })),
    );
    await exchange(relay.messagesUrl, boot);
    await relay.reaches('claude_tool_calls_total', { project: boot.project, component: 'logbook' }, 1);
    const seconds = (name) => relay.sum(`claude_api_${name}_seconds_sum`, { model: boot.request.model });
    const [firstToken, duration] = await Promise.all(['time_to_first_token', 'duration'].map(seconds));
    assert.ok(firstToken > 0 && firstToken <= duration, `${firstToken} s of ${duration} s`);
  });

  it('knows the endpoint by its suffix, and leaves count_tokens alone', async () => {
    answer(wholeStream(5000));
    const [counting, prefixed] = [ownBoot(), ownBoot()];
    await exchange(`${relay.url}/v1/messages/count_tokens?next=/v1/messages`, counting);
    await exchange(`${relay.url}/team/a/v1/messages`, prefixed);
    await billed(prefixed, 'input', 5000);
    assert.deepEqual(
      await relay.service.samples('claude_api_requests_total', { project: counting.project }),
      [],
    );
  });

  it('takes a UTF-8 project name from its header', async () => {
    answer(wholeStream(5000));
    const { body, headers } = ownBoot();
    const named = { ...headers, 'x-bootgauge-project': Buffer.from('fähre').toString('latin1') };
    await exchange(relay.messagesUrl, { body: Buffer.from(body), headers: named });
    await billed({ project: 'fähre' }, 'input', 5000);
  });

  describeShared('recorded replies', () => {
    it('pass unchanged, and calibrate on the size of the request', async () => {
      const [index] = sharedRecords('responses/index.json');
      for (const { file, content_encoding, total_input } of index.filter(
        ({ usage }) => usage?.output_tokens,
      )) {
        const bytes = readFileSync(sharedPath(`responses/${file}`));
        answer(bytes, content_encoding ? { 'content-encoding': content_encoding } : {});
        const boot = ownBoot();
        assert.deepEqual((await exchange(relay.messagesUrl, boot)).bytes, bytes);
        assert.equal(await calibratedOn(boot), total_input, file);
      }
    });
  });
});
