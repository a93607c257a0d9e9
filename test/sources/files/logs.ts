import { standInReply, streamOf } from '../../../src/actions/launch/stand-in-reply.js';

// One exchange as each tool logs it.

const URL = 'https://gateway.example/anthropic/v1/messages?beta=true';

export const replyWith = (inputTokens, model = 'claude-opus-4-8') =>
  standInReply('msg_1', model, { usage: { input_tokens: inputTokens, output_tokens: 5 } });

export const harEntry = ({ request, headers = {} }, inputTokens, url = URL) => ({
  startedDateTime: '2026-12-01T10:00:00+01:00',
  request: {
    method: 'POST',
    url,
    headers: Object.entries(headers).map(([name, value]) => ({ name, value })),
    postData: { mimeType: 'application/json', text: JSON.stringify(request) },
  },
  response: { status: 200, content: { text: streamOf(replyWith(inputTokens)) } },
});

export const har = (...entries) => ({ log: { version: '1.2', entries } });

export const tracePair = ({ request, headers = {} }, inputTokens, url = URL) => ({
  request: { timestamp: 1796115600.25, method: 'POST', url, headers, body: request },
  response: { status_code: 200, body_raw: streamOf(replyWith(inputTokens)) },
});

export const jsonLines = (values) => values.map((value) => `${JSON.stringify(value)}\n`).join('');
