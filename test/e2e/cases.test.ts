import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { sum } from '../../src/base/sums.js';
import { delta, sse, SSE_HEADERS, stop, textDelta, textStart } from '../support/events.js';
import { runProgram, startProgram } from '../support/program.js';
import { total } from '../support/prometheus.js';
import { describeShared, hasSharedData, sharedFiles, sharedPath } from '../support/shared-data.js';
import { until } from '../support/until.js';
import { startServer } from '../support/upstream.js';

const listed = (names) => [...new Set(names)].sort().join(', ') || '(none)';
const lines = (text) =>
  text
    .trim()
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));

/** How to read each `check`. `json` runs a command on the history, and `boots` are newest first. */
const CHECKS = {
  'rows of stats --by project': async ({ json }) =>
    listed((await json('stats', '--by', 'project'))[0].rows.map(({ key }) => key)),
  "the last boot's claude_total": ({ last }) => last.claude_total,
  claude_api_cost_usd_total: ({ costUsd }) => Number(costUsd.toFixed(6)),
  'causes of diff, less environment and reminder rows': async ({ json }) => {
    const [diff] = await json('diff');
    const changes = (diff ? diff.changes : []).filter(
      ({ category }) => !/environment|reminder/.test(category),
    );
    return listed(changes.map(({ cause }) => `${cause.kind} ${cause.name}`));
  },
  'the name given to claude mcp remove': async ({ json }) =>
    listed(
      (await json('unused'))[0].unused.flatMap(
        ({ turn_off }) => /claude mcp remove (?:-- )?(\S+)/.exec(turn_off)?.[1] ?? [],
      ),
    ),
  'MCP servers of the boot': ({ last }) =>
    listed(last.components.flatMap(({ category, group }) => (category !== 'memory' && group) || [])),
  'Qwen3 tokens of the conversation rows': ({ last }) =>
    sum(last.components.map((row) => (row.category === 'conversation' ? row.qwen_tokens : 0))),
  'recount_tokens of diff': async ({ json }) => (await json('diff'))[0].recount_tokens,
  'boots of the main agent': ({ boots }) => boots.filter(({ profile }) => profile.agent === 'main').length,
  'MCP servers and skills in unused': async ({ json }) =>
    listed(
      (await json('unused'))[0].unused.flatMap(({ kind, name }) =>
        /mcp_server|skill/.test(kind) ? name : [],
      ),
    ),
  'projects of the boots': ({ boots }) => listed(boots.map(({ profile }) => profile.project)),
};

function streamOf(
  { request, start = { input_tokens: 520 }, final = { output_tokens: 100 }, message },
  number,
) {
  const head = {
    id: `msg_${number}`,
    type: 'message',
    model: request.model,
    content: [],
    ...message,
    usage: start,
  };
  return sse({ type: 'message_start', message: head }, textStart, textDelta('OK'), delta(final), stop);
}

/** Sends the exchanges through a service of their own, and gives what a check may read. */
async function play(exchanges) {
  let sent = 0;
  const upstream = await startServer((_, response) =>
    response.writeHead(200, SSE_HEADERS).end(streamOf(exchanges[sent], sent++)),
  );
  const service = await startProgram(['--upstream', upstream.url, '--min-body-bytes', 1]);
  let costUsd;
  try {
    for (const exchange of exchanges) await service.send(exchange);
    await until(async () => total(await service.samples('claude_api_requests_total')) === exchanges.length);
    costUsd = total(await service.samples('claude_api_cost_usd_total'));
  } finally {
    await Promise.all([service.stop(), upstream.close()]);
  }

  async function json(...args) {
    const { status, stdout, stderr } = await runProgram([...args, '--format', 'json'], {
      home: service.home,
    });
    assert.ok(status === 0 || /only one boot/.test(stderr), stderr);
    return lines(stdout);
  }
  const boots = await json('list');
  return { json, boots, costUsd, last: (await json('show', boots[0].id))[0] };
}

describeShared('exchanges that once gave a wrong result', () => {
  for (const name of hasSharedData ? sharedFiles('cases/exchanges') : []) {
    const { exchanges, check, right } = JSON.parse(readFileSync(sharedPath(name), 'utf8'));
    it(`${name.split('/').at(-1)}: ${check}`, async () => {
      assert.equal(await CHECKS[check](await play(exchanges)), right);
    });
  }
});
