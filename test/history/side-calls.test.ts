import assert from 'node:assert/strict';
import fc from 'fast-check';
import { createObserver } from '../../src/analysis/sessions/observer.js';
import { loadCounter } from '../../src/analysis/tokens/counter.js';
import { sum } from '../../src/base/sums.js';
import { DEFAULTS } from '../../src/config/schema.js';
import { replayHistory } from '../../src/history/queries/replay.js';
import { GROUPINGS } from '../../src/history/queries/usage.js';
import { isSideCalls } from '../../src/model/turn.js';
import { renderSession } from '../../src/outputs/report/session.js';
import { usageOfMessage } from '../../src/wire/ledger.js';
import { countedSession } from '../sources/transcripts/cost-state.js';
import { openReader } from '../sources/transcripts/reading.js';
import { save, textOf } from '../sources/transcripts/session.js';
import { scratch } from '../support/scratch.js';
import { dump } from './merge/dump.js';
import { cents, entryOf, openStore } from './observations.js';

const counter = await loadCounter();

const HAIKU = 'claude-haiku-4-5';
const TITLE = { input_tokens: 90, output_tokens: 7 };
const SEARCH = { input_tokens: 12_000, output_tokens: 600, server_tool_use: { web_search_requests: 3 } };

/** A delivery gives the observations and totals of one transaction. These read a file as it grows to each end. */
function readingsOf(file, ends = [1]) {
  const home = scratch();
  const bytes = Buffer.from(textOf(file));
  let position;
  return ends.map((end) => () => {
    const found = openReader(save(home, file, bytes.subarray(0, Math.round(end * bytes.length))))(position);
    position = found.position;
    return found;
  });
}

const scanOf = (...files) => files.flatMap((file) => readingsOf(file));

function proxyOf({ made }) {
  const observations = [];
  const observer = createObserver(counter, { ...DEFAULTS, minBodyBytes: 1 }, (one) => observations.push(one));
  for (const { headers, request, id, usage: wire, timeMs } of made) {
    const sourceKey = `${headers['x-claude-code-session-id']} ${timeMs}`;
    const reply = observer.begin({ sourceKey, timeMs, headers, request, bodyBytes: 1e5 });
    const usage = usageOfMessage({ model: request.model, usage: wire });
    reply.started(usage.start, id);
    reply.ended({ status: 200, usage, complete: true, messageId: id });
  }
  return observations.map((one) => () => ({ seen: [one] }));
}

const opened = [];

function storeAfter(deliveries, settings = {}) {
  const store = openStore(settings);
  opened.push(store);
  for (const deliver of deliveries) {
    const { seen, totals } = deliver();
    store.recorder.batch(seen.map(entryOf), [], totals);
  }
  assert.deepEqual(store.troubles, []);
  return store;
}

function closeStores() {
  for (const { recorder, history } of opened.splice(0)) {
    recorder.close();
    history.close();
  }
}

const sideCallsIn = ({ history }, { id }) => history.turns(id).filter(isSideCalls);
const sideInputIn = (store, session) => sum(sideCallsIn(store, session).map((row) => row.input_tokens));

function billOf({ history }) {
  const { input_tokens, output_tokens, cache_read_tokens, cache_write_5m_tokens, cost_usd } =
    history.usageTotal({});
  return [input_tokens, output_tokens, cache_read_tokens, cache_write_5m_tokens, cents(cost_usd)];
}

/** The proxy sees every request, so its bill is the true one. */
const trueBillOf = (...sessions) => billOf(storeAfter(sessions.flatMap(proxyOf)));

describe('the side calls in a running total', () => {
  afterEach(closeStores);

  it('add their tokens and searches to every report, and no request, boot or cache use', () => {
    const session = countedSession({ model: 'claude-sonnet-5' }).turn().sideCall(SEARCH).turn();
    const before = storeAfter(scanOf(session)).history;
    const { history } = storeAfter(scanOf(session.exit()));
    const total = history.usageTotal({});
    assert.equal(cents(total.cost_usd - before.usageTotal({}).cost_usd), 6);
    assert.deepEqual([total.requests, total.boots, total.sessions], [2, 1, 1]);
    assert.equal(total.boot_cost_usd, before.usageTotal({}).boot_cost_usd);
    assert.deepEqual(history.pauses({}), before.pauses({}));

    const replayed = [...replayHistory(history)].filter(({ type }) => type === 'usage');
    const [summary] = history.sessions({}, 1);
    const lists = [...GROUPINGS.map((by) => history.usageBy({}, by)), history.turns(session.id), [summary]];
    for (const rows of lists)
      assert.equal(cents(sum(rows.map((row) => row.cost_usd))), cents(total.cost_usd));
    assert.equal(cents(sum(replayed.map(({ costUsd }) => costUsd))), cents(total.cost_usd));
    assert.deepEqual([summary.turns, sum(replayed.map(({ requests }) => requests))], [2, 2]);
    assert.match(
      renderSession(history.turns(session.id), 'table'),
      /side calls to claude-sonnet-5[^]*12,000 plain input[^]*3 web\s+search\s+fees[^]*2 turns and the side calls cost/,
    );
  });

  it("add nothing to the proxy's account, before it or after it", () => {
    const session = countedSession().turn().sideCall(TITLE, HAIKU).subagent().turn().sideCall(SEARCH).exit();
    for (const deliveries of [
      [...proxyOf(session), ...scanOf(session)],
      [...scanOf(session), ...proxyOf(session)],
    ]) {
      const store = storeAfter(deliveries);
      assert.deepEqual([billOf(store), sideCallsIn(store, session)], [trueBillOf(session), []]);
    }
  });

  it('hold a subagent until its file is read', () => {
    const session = countedSession().turn().subagent().turn().sideCall(TITLE).exit();
    const [without, whole] = [scanOf(session), scanOf(session, ...session.subagents)].map((one) =>
      storeAfter(one),
    );
    assert.deepEqual([sideInputIn(without, session), sideInputIn(whole, session)], [93, 90]);
    assert.deepEqual([billOf(without), billOf(whole)], [trueBillOf(session), trueBillOf(session)]);
  });

  it('stay as they are while a resumed session goes on, and are dated by the run that made them', () => {
    const session = countedSession({ startMs: new Date('2026-12-01T12:00').getTime() });
    session.turn().sideCall(TITLE).exit().timeMs += 86_400_000;
    assert.equal(sideInputIn(storeAfter(scanOf(session.turn())), session), 90);
    const { history } = storeAfter(scanOf(session.sideCall(SEARCH).exit()));
    assert.deepEqual(
      history.usageBy({}, 'day').map((day) => day.input_tokens),
      [93, 12_003],
    );
  });

  it('are never below zero where the total lags, and count no reply that it leads', () => {
    const lagging = countedSession().turn().sideCall(TITLE, HAIKU).turn();
    lagging.exit(lagging.made.slice(0, 2));
    assert.deepEqual(billOf(storeAfter(scanOf(lagging))), trueBillOf(lagging));

    const leading = countedSession().turn().sideCall(TITLE).turn().exit();
    leading.lines.splice(-2, 0, leading.lines.pop());
    assert.deepEqual(billOf(storeAfter(scanOf(leading))), trueBillOf(leading));
  });

  it('leave out the turns from before the client began to count', () => {
    const session = countedSession().turn();
    const startTime = session.timeMs + 1;
    session.turn().sideCall(TITLE).exit(session.made.slice(1));
    session.lines.push(JSON.stringify({ ...JSON.parse(session.lines.pop()), startTime }));
    assert.equal(sideInputIn(storeAfter(scanOf(session)), session), 90);
  });

  for (const keeps of ['requests', 'snapshots']) {
    it(`count once what forks inherit, also when the original is gone (${keeps})`, () => {
      const original = countedSession({ keeps }).turn().subagent().turn().sideCall(SEARCH).exit();
      const first = original.fork().turn().exit();
      const second = original.fork().turn().sideCall(TITLE).exit();
      const bill = trueBillOf(original, first, second);
      const all = storeAfter(scanOf(second, first, original, ...original.subagents));
      assert.deepEqual(billOf(all), bill);
      assert.deepEqual(
        [original, first, second].map((one) => sideInputIn(all, one)),
        [12_000, 0, 90],
      );
      assert.deepEqual(billOf(storeAfter(scanOf(second, first))), bill);
      assert.deepEqual(billOf(storeAfter([...scanOf(second, first), ...proxyOf(original)])), bill);
    });
  }

  it('count once what the fork of a compacted session inherits, though it copies no reply', () => {
    const original = countedSession().turn().sideCall(SEARCH).compact().exit();
    const fork = original.fork();
    fork.lines.splice(1, fork.lines.findIndex((line) => line.includes('compact_boundary')) - 1);
    fork.turn().sideCall(TITLE).exit();
    assert.deepEqual(billOf(storeAfter(scanOf(fork, original))), trueBillOf(original, fork));
  });

  it('do not take the place of the turns that retention has removed', () => {
    const session = countedSession({ startMs: Date.now() - 40 * 86_400_000 })
      .turn()
      .sideCall(SEARCH)
      .exit();
    const { dataDir } = storeAfter(scanOf(session));
    session.timeMs = Date.now() - 3_600_000;
    session.turn().exit().turn().sideCall(TITLE).exit();
    const { history } = storeAfter(scanOf(session), { dataDir, retentionDays: 30 });
    assert.equal(history.usageTotal({}).input_tokens, 96);
  });

  it("are priced in their model's region, and never as one long prompt", () => {
    const model =
      'arn:aws-us-gov:bedrock:us-gov-west-1:123456789012:inference-profile/us.anthropic.claude-sonnet-4-5';
    const session = countedSession().turn().sideCall({ input_tokens: 1_000_000 }, `${model}[1m]`).exit();
    const [{ profile, cost_usd }] = sideCallsIn(storeAfter(scanOf(session)), session);
    assert.deepEqual([profile.model, cents(cost_usd)], ['us.anthropic.claude-sonnet-4-5', 360]);
  });

  it('have the cache lifetime that the total gives', () => {
    const session = countedSession().turn().sideCall({ cache_creation_input_tokens: 700 }).exit();
    session.lines.push(
      session.lines.pop().replace('"webSearch', '"cacheCreationEphemeral1hInputTokens":500,$&'),
    );
    const [row] = sideCallsIn(storeAfter(scanOf(session)), session);
    assert.deepEqual([row.cache_write_5m_tokens, row.cache_write_1h_tokens], [200, 500]);
  });

  it('stay unpriced until their model gets a price', () => {
    const session = countedSession().turn().sideCall({ input_tokens: 1_000_000 }, 'house-model').exit();
    const store = storeAfter(scanOf(session));
    assert.equal(sideCallsIn(store, session)[0].cost_usd, null);
    store.recorder.priceStoredUse({ prices: { 'house-model': { input: 2, output: 4 } } });
    assert.equal(sideCallsIn(store, session)[0].cost_usd, 2);
    assert.equal(store.history.usageTotal({}).unpriced_requests, 0);
  });

  it("do not repeat the turns that a gateway answered under another model's name", () => {
    const session = countedSession({ keeps: 'listings' }).turn().sideCall(TITLE).exit();
    session.lines.push(session.lines.pop().replace(session.model, 'house-model'));
    assert.equal(sideInputIn(storeAfter(scanOf(session)), session), 90);
  });

  it('are nothing for a total that is damaged', () => {
    const session = countedSession().turn();
    for (const modelUsage of [
      null,
      [7],
      { [HAIKU]: { inputTokens: -5, outputTokens: '9' } },
      { '': { inputTokens: 1 } },
    ])
      session.lines.push(
        JSON.stringify({ type: 'cost-state', sessionId: session.id, startTime: 'x', modelUsage }),
      );
    assert.deepEqual(sideCallsIn(storeAfter(scanOf(session)), session), []);
  });
});

describe('sessions with running totals', () => {
  afterEach(closeStores);

  const STEPS = {
    turn: (session) => session.turn(),
    title: (session) => session.sideCall(TITLE, HAIKU),
    search: (session) => session.sideCall(SEARCH),
    subagent: (session) => session.subagent().turn(),
    resume: (session) => session.exit().turn(),
  };

  function build(keeps, steps) {
    const sessions = [countedSession({ keeps, startMs: new Date('2026-12-01T23:58').getTime() }).turn()];
    for (const { step, at } of steps) {
      const session = sessions[at % sessions.length];
      if (step !== 'fork') STEPS[step](session);
      else {
        sessions.push(session.exit().fork().turn());
        session.turn();
      }
    }
    return sessions.map((session) => session.exit());
  }

  it('give the true bill and one history in any order, split, repeated, forked and partly proxied', () => {
    const steps = fc.array(
      fc.record({ step: fc.constantFrom('fork', ...Object.keys(STEPS)), at: fc.nat(3) }),
      {
        minLength: 2,
        maxLength: 7,
      },
    );
    const numbers = fc.infiniteStream(fc.noBias(fc.nat()));
    const property = fc.property(
      fc.constantFrom('requests', 'snapshots'),
      steps,
      numbers,
      (keeps, steps, numbers) => {
        const below = (limit) => numbers.next().value % limit;
        const cuts = () => Array.from({ length: below(3) }, () => below(1000) / 1000).sort((a, b) => a - b);
        const sessions = build(keeps, steps);
        const files = sessions.flatMap((session) => [
          session,
          ...session.subagents.filter(() => below(3) > 0),
        ]);
        const proxied = sessions.filter(() => below(3) === 0).flatMap(proxyOf);
        const inOrder = storeAfter([...proxied, ...scanOf(...files)]);
        assert.deepEqual(billOf(inOrder), trueBillOf(...sessions));

        const queues = [
          ...proxied.map((delivery) => [delivery]),
          ...files.map((file) => readingsOf(file, [...cuts(), 1])),
          ...files.map((file) => readingsOf(file, [...cuts(), 1].slice(0, 1))),
        ];
        const shuffled = [];
        for (let open = queues; open.length > 0; open = open.filter(({ length }) => length > 0))
          shuffled.push(open[below(open.length)].shift());
        assert.deepEqual(dump(storeAfter(shuffled).history), dump(inOrder.history));
        closeStores();
      },
    );
    fc.assert(property, {
      seed: Number(process.env.SEED ?? 20),
      numRuns: Number(process.env.RUNS ?? 10),
      endOnFailure: true,
    });
  });
});
