import assert from 'node:assert/strict';
import { hash, randomUUID } from 'node:crypto';
import { createSession, save } from '../sources/transcripts/session.js';
import { runProgram, startProgram } from '../support/program.js';
import { total } from '../support/prometheus.js';
import { bootRequest, nextTurn, prose, textBlock, tool } from '../support/requests.js';
import { scratch } from '../support/scratch.js';
import { until } from '../support/until.js';
import { startUpstream } from '../support/upstream.js';

const SUMMARY = 'This session is being continued from a previous conversation. Berths.';

const usage = (read, written) => ({
  input_tokens: 0,
  cache_read_input_tokens: read,
  cache_creation_input_tokens: written,
  output_tokens: 5,
});

/** A boot that writes 30,000 tokens and a turn that adds 10,000, then a third request that reads `read` of 41,000. */
function script(read, change = {}, { fields, third, pauseMs = 0, written = 41_000 - read } = {}) {
  const session = randomUUID();
  const [first, changed] = [bootRequest({ session }), bootRequest({ session, ...change })];
  const last = third ? third(changed) : nextTurn(nextTurn(changed));
  return [
    { ...first, usage: usage(0, 30_000) },
    { ...nextTurn(first), usage: usage(30_000, 10_000) },
    { ...last, request: { ...last.request, ...fields }, usage: usage(read, written), pauseMs },
  ];
}

// Opus 4.8 writes a million tokens for $6.25 and reads them for $0.50, so each thousand missed costs $0.00575.
// Haiku 4.5 does so for $1.25 and $0.10: $0.00115.
const CAUSES = [
  ['mcp_server', 'charts', 40_000, 0.23, script(0, { mcpTools: [tool('mcp__charts__plot')] })],
  ['tool', 'Agent', 40_000, 0.23, script(0, { tools: [tool('Agent', prose(90))] })],
  [
    'system_prompt',
    'Conduct',
    30_000,
    0.1725,
    script(10_000, { system: `You help with software.\n\n# Conduct\n${prose(90)}` }),
  ],
  [
    'memory_file',
    'CLAUDE.md',
    20_000,
    0.115,
    script(20_000, { memory: { 'CLAUDE.md': '# Harbour\nBooks piers.' } }),
  ],
  ['hook', 'SessionStart', 18_000, 0.1035, script(22_000, { hook: 'High water is at dusk.' })],
  ['agent', 'pilot', 16_000, 0.092, script(24_000, { agents: { pilot: 'Steers.' } })],
  ['skill', 'logbook', 14_000, 0.0805, script(26_000, { skills: { logbook: 'Writes the weekly log.' } })],
  ['model', 'claude-haiku-4-5', 40_000, 0.046, script(0, { model: 'claude-haiku-4-5' })],
  ['settings', 'thinking', 20_000, 0.115, script(20_000, {}, { fields: { thinking: { type: 'adaptive' } } })],
  [
    'compaction',
    '',
    4000,
    0.023,
    script(20_000, { prompt: SUMMARY }, { third: (boot) => boot, written: 4000 }),
  ],
  [
    'conversation',
    '',
    10_000,
    0.0575,
    script(30_000, {}, { third: (boot) => nextTurn(nextTurn(boot, 'Cleared.')) }),
  ],
  ['unknown', '', 2000, 0.0115, script(38_000)],
];
/** The proxy goes by the clock, so only a transcript can be given a pause. */
const EXPIRED = ['expired', '', 40_000, 0.23, script(0, {}, { pauseMs: 360_000 })];
const ORDINARY = script(40_000);

/** The transcript of a release that keeps its requests. */
function transcriptOf(steps) {
  const session = createSession({ id: steps[0].headers['x-claude-code-session-id'] });
  const write = (type, fields) =>
    session.lines.push(JSON.stringify({ type, sessionId: session.id, ...fields }));
  const digest = (value) => hash('sha256', JSON.stringify(value));
  for (const { request, usage, pauseMs = 0 } of steps) {
    const { system, tools, messages, metadata, ...params } = request;
    const [id, shape] = [randomUUID(), { system: system.slice(1), tools }];
    const timestamp = new Date((session.timeMs += pauseMs)).toISOString();
    if (JSON.stringify(messages).includes(SUMMARY))
      session.row({ type: 'system', subtype: 'compact_boundary' });
    session.row({ type: 'user', message: { role: 'user', content: 'Go on.' } });
    write('api-request-shape', { shapeHash: digest(shape), timestamp, shape });
    for (const message of messages) write('api-request-blob', { hash: digest(message), message });
    write('api-request', {
      id,
      shapeHash: digest(shape),
      timestamp,
      params,
      keep: 0,
      tail: messages.map(digest),
    });
    const message = {
      id: `msg_${id}`,
      role: 'assistant',
      model: params.model,
      content: [textBlock('OK')],
      usage,
    };
    session.row({ message: { ...message, stop_reason: 'end_turn' }, requestRef: id, type: 'assistant' });
  }
  return session;
}

async function assertCauses(home, expected) {
  const { causes } = JSON.parse((await runProgram(['cache', '--format', 'json'], { home })).stdout);
  assert.deepEqual(
    causes.map((row) => [row.cause, row.name, row.missed_tokens, Number(row.cost_usd.toFixed(6))]).sort(),
    expected.map((row) => row.slice(0, 4)).sort(),
  );
}

describe('a scripted conversation for each cause of a cache miss', () => {
  it('is named and priced through the proxy, in the history and in the metrics', async () => {
    const steps = [...CAUSES.flatMap((row) => row.at(-1)), ...ORDINARY];
    let answered = 0;
    const upstream = await startUpstream(() => ({ usage: steps[answered++].usage }));
    const service = await startProgram(['--upstream', upstream.url]);
    try {
      for (const step of steps) await service.send(step);
      await until(async () => total(await service.samples('claude_api_requests_total')) === steps.length);
      for (const [cause, , tokens] of CAUSES) {
        assert.equal(
          total(await service.samples('claude_cache_miss_tokens_total', { cause })),
          tokens,
          cause,
        );
      }
    } finally {
      await Promise.all([service.stop(), upstream.close()]);
    }
    await assertCauses(service.home, CAUSES);
  });

  it('has the same answer from transcripts', async () => {
    const home = scratch();
    for (const steps of [...CAUSES.map((row) => row.at(-1)), EXPIRED.at(-1), ORDINARY])
      save(home, transcriptOf(steps));
    assert.equal((await runProgram(['scan'], { home })).status, 0);
    await assertCauses(home, [...CAUSES, EXPIRED]);
  });
});
