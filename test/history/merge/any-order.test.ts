import assert from 'node:assert/strict';
import fc from 'fast-check';
import { createObserver } from '../../../src/analysis/sessions/observer.js';
import { loadCounter } from '../../../src/analysis/tokens/counter.js';
import { sum } from '../../../src/base/sums.js';
import { DEFAULTS } from '../../../src/config/schema.js';
import { usageOfMessage } from '../../../src/wire/ledger.js';
import { forkedSubagent, sdkFork } from '../../sources/transcripts/forks.js';
import { openReader } from '../../sources/transcripts/reading.js';
import { call, createSession, save, textOf } from '../../sources/transcripts/session.js';
import { textBlock, tool } from '../../support/requests.js';
import { scratch } from '../../support/scratch.js';
import { entryOf, openStore } from '../observations.js';
import { dump } from './dump.js';

const counter = await loadCounter();

/** The sessions run past midnight. */
const START_MS = new Date('2026-12-01T23:59').getTime();

const REPLY_IDS = { own: undefined, shared: 'msg_1', none: null };

const STEPS = {
  answer: (session, options) => session.ask('And then?').reply(undefined, options),
  call: (session, options) =>
    session
      .ask('Look.')
      .reply([textBlock('Looking.'), call('Read'), call('mcp__charts__plot')], options)
      .result(),
  newTool(session, options) {
    session.setup.tools = [...session.setup.tools, tool(`Tool${session.sent.length}`)];
    const usage = { cache_read_input_tokens: 0, cache_creation_input_tokens: options.coldTokens };
    session.ask('Again.').reply(undefined, { ...options, usage });
  },
  compact(session, options) {
    const usage = { cache_creation_input_tokens: options.coldTokens };
    session.compact().reply(undefined, { ...options, usage });
  },
};

const sessionPlans = fc.record({
  keeps: fc.constantFrom('requests', 'snapshots', 'listings'),
  cwd: fc.constantFrom('/home/dev/harbour', '/home/dev/quay'),
  steps: fc.array(fc.constantFrom(...Object.keys(STEPS)), { maxLength: 3 }),
  forks: fc.subarray(['client', 'sdk', 'retimed', 'subagent']),
  sources: fc.subarray(['transcript', 'proxy', 'bodies'], { minLength: 1 }),
  hasTranscript: fc.boolean(),
});

/** What a source that sees the wire makes of some requests. */
function observed(source, exchanges) {
  const observations = [];
  const observer = createObserver(counter, { ...DEFAULTS, minBodyBytes: 1 }, (one) => observations.push(one));
  for (const { headers, request, id, usage: wire, content, timeMs, status = 200 } of exchanges) {
    const messageId = id ?? undefined;
    const sourceKey = `${source} ${headers['x-claude-code-session-id']} ${timeMs}`;
    const reply = observer.begin({ source, sourceKey, timeMs, headers, request, bodyBytes: 1e5 });
    const usage = usageOfMessage({ model: request.model, usage: wire, content });
    if (usage) reply.started(usage.start, messageId);
    for (const { type, name, input } of content) if (type === 'tool_use') reply.called(name, input);
    reply.ended({ status, usage, complete: status === 200, messageId, durationSeconds: 2 });
  }
  return observations;
}

/** A title call and a failed request, which no transcript has. Both end before the boot. */
function sideCallsOf({ headers, request, timeMs }, id) {
  const messages = [{ role: 'user', content: 'Name this session.' }];
  const title = {
    headers,
    request: { model: 'claude-haiku-4-5', metadata: request.metadata, messages },
    content: [],
  };
  return [
    { ...title, timeMs: timeMs - 2, status: 529 },
    { ...title, timeMs: timeMs - 1, id, usage: { input_tokens: 90, output_tokens: 7 } },
  ];
}

/** One session: the files and the observations that its sources give, and every request that was really made. */
function build({ keeps, cwd, steps, forks, sources: chosen, hasTranscript }, index, ids) {
  const sources = hasTranscript ? [...new Set([...chosen, 'transcript'])] : chosen;
  const id = REPLY_IDS[ids];
  const session = createSession({ keeps, cwd, startMs: START_MS + 1000 * index });
  session.ask().reply([textBlock('Sending.'), call('Bash'), call('Agent')], { id });
  const subagent = forkedSubagent(session, { replyId: id });
  session.result().sent[0].timeMs = START_MS + 1000 * index + 7;
  steps.forEach((step, number) => {
    session.timeMs += 40_000;
    const timeMs = session.timeMs + 7;
    STEPS[step](session, { id, coldTokens: 6001 + 1010 * number });
    session.sent.at(-1).timeMs = timeMs;
  });

  const forkFiles = {
    client: session.forked(),
    sdk: sdkFork(session),
    retimed: sdkFork(session, { laterMs: 3 * 86_400_000 }),
    subagent,
  };
  const files = sources.includes('transcript') ? [session, ...forks.map((kind) => forkFiles[kind])] : [];
  const sideCalls = sources.includes('proxy')
    ? sideCallsOf(session.sent[0], id === undefined ? `msg_t${index}` : id)
    : [];
  return {
    files,
    observations: [
      ...(sources.includes('proxy') ? observed('proxy', [...sideCalls, ...session.sent]) : []),
      ...(sources.includes('bodies') ? observed('bodies', session.sent) : []),
    ],
    requests: [...sideCalls, ...session.sent, ...(files.includes(subagent) ? subagent.sent : [])],
    boots: 1 + steps.filter((step) => step === 'compact').length,
  };
}

/** The readings of one file as it grows, each a function that gives what it found. */
function readingsOf(file, ends, isFollowed) {
  const home = scratch();
  const bytes = Buffer.from(textOf(file));
  let read, position;
  return ends.map((end) => () => {
    const path = save(home, file, bytes.subarray(0, Math.round(end * bytes.length)));
    if (!isFollowed || !read) read = openReader(path);
    const found = read(position);
    position = found.position;
    return found.seen;
  });
}

/** Runs lists of deliveries into a new store. `pick` chooses which list goes next. */
function historyAfter(queues, pick) {
  const { recorder, history, troubles } = openStore();
  for (let open = queues; open.length > 0; open = open.filter(({ length }) => length > 0)) {
    recorder.batch(open[pick(open.length)].shift()().map(entryOf));
  }
  assert.deepEqual(troubles, []);
  const result = { dump: dump(history), total: history.usageTotal({}), calls: history.calls({}) };
  recorder.close();
  history.close();
  return result;
}

function inOrder(sessions) {
  const queues = sessions.flatMap(({ files, observations }) => [
    [() => observations],
    ...files.map((file) => readingsOf(file, [1], false)),
  ]);
  return historyAfter(queues, () => 0);
}

function inAnyOrder(sessions, numbers) {
  const below = (limit) => numbers.next().value % limit;
  const cuts = () =>
    Array.from({ length: below(5) }, () => 1 - (below(1000) / 1000) ** 2).sort((a, b) => a - b);
  const queues = sessions.flatMap(({ files, observations }) => [
    ...observations.map((one) => Array(1 + below(2)).fill(() => [one])),
    ...files.map((file) => readingsOf(file, [...cuts(), 1], below(2) === 0)),
    // A copy in another folder, which may stop anywhere.
    ...files.map((file) => readingsOf(file, [...cuts(), 1].slice(0, below(4)), false)),
  ]);
  return historyAfter(
    queues.filter(({ length }) => length > 0),
    below,
  );
}

describe('the same sessions', () => {
  for (const ids of Object.keys(REPLY_IDS)) {
    it(`give one history in any order, split, repeated, copied and forked, from any sources (reply ids: ${ids})`, () => {
      const plans = fc.array(sessionPlans, { minLength: 1, maxLength: 2 });
      const numbers = fc.infiniteStream(fc.noBias(fc.nat()));
      const property = fc.property(plans, numbers, (plans, numbers) => {
        const sessions = plans.map((plan, index) => build(plan, index, ids));
        const expected = inOrder(sessions);
        const requests = sessions.flatMap((session) => session.requests);
        // A call of the Agent tool is also counted for the agent that it starts.
        const toolCalls = expected.calls.filter(({ category }) => category !== 'agent');
        const { sessions: count, boots, requests: turns, output_tokens } = expected.total;
        assert.deepEqual(
          [count, boots, turns, output_tokens, sum(toolCalls.map(({ calls }) => calls))],
          [
            sessions.length,
            sum(sessions.map((session) => session.boots)),
            requests.length,
            sum(requests.map(({ usage }) => usage?.output_tokens ?? 0)),
            requests.flatMap(({ content }) => content).filter(({ type }) => type === 'tool_use').length,
          ],
        );
        assert.ok(expected.dump.turns.every(({ profile }) => profile.project !== 'unknown'));
        assert.deepEqual(inAnyOrder(sessions, numbers).dump, expected.dump);
      });
      fc.assert(property, { seed: 20, numRuns: 15, endOnFailure: true });
    });
  }
});
