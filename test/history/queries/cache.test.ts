import assert from 'node:assert/strict';
import { gatherCache } from '../../../src/history/queries/cache.js';
import { replayHistory } from '../../../src/history/queries/replay.js';
import { lifetimeLines, missLine, missPhrase } from '../../../src/outputs/report/miss-words.js';
import { BASE_ROWS, bootOf, cents, openStore, pricing, row, turnOf, usageOf } from '../observations.js';

// The model's rates, in dollars a million tokens: 0.50 to read, 6.25 to write for 5 minutes, 10 for an hour.

const MINUTE_MS = 60_000;

function reportOn(...events) {
  const { record, history } = openStore();
  record(...events);
  return gatherCache(history, {}, pricing);
}

const missed = (boot, cause, name, missedTokens, more) =>
  turnOf(boot, {
    usage: usageOf({ cache_write_5m: missedTokens }),
    miss: { cause, name, missedTokens },
    ...more,
  });

describe('the cache report', () => {
  it('ranks causes by dollars, and never calls an unpriced one free', () => {
    const [boot, unpriced] = [bootOf(), bootOf(BASE_ROWS, { profile: { model: 'claude-next' } })];
    const report = reportOn(
      missed(boot, 'expired', '', 10_000),
      missed(boot, 'expired', '', 10_000),
      missed(boot, 'mcp_server', 'tides', 40_000),
      missed(unpriced, 'model', 'claude-next', 90_000),
      turnOf(boot),
    );
    assert.deepEqual(
      report.causes.map(({ cause, name, misses, missed_tokens, cost_usd }) => [
        cause,
        name,
        misses,
        missed_tokens,
        cost_usd && cents(cost_usd),
      ]),
      [
        ['mcp_server', 'tides', 1, 40_000, 23],
        ['expired', '', 2, 20_000, 11.5],
        ['model', 'claude-next', 1, 90_000, null],
      ],
    );
    assert.deepEqual([report.requests, report.misses, cents(report.cost_usd)], [5, 4, 34.5]);
    assert.equal(missLine(report.causes.slice(0, 1)), '1 cache miss cost $0.23 (cause: MCP server tides).');
    assert.equal(
      missLine(report.causes.slice(2)),
      '1 cache miss sent 90,000 tokens again (cause: switch to claude-next).',
    );
  });

  for (const [cause, name, phrase, advice] of [
    ['client_release', '2.1.212', 'switch to Claude Code 2.1.212', /another release/],
    ['resume', '', 'resumed session', /Leave a long session open/],
    ['system_prompt', 'resume', 'changed system prompt at a resume', /Leave a long session open/],
    ['skill', 'resume', 'skill resume', /list of skills/],
    ['tool', '', 'changed tools', /but not which/],
    ['tool', 'Remote Control', 'changed tools as Remote Control connected', /before the first prompt/],
    ['settings', 'output_config', 'change of effort or output format', /effort/],
    ['conversation', '', 'changed conversation', /^(?!.*rewind)/i],
  ]) {
    it(`has words and advice for "${phrase}"`, () => {
      const [first] = reportOn(missed(bootOf(), cause, name, 10_000)).causes;
      assert.equal(missPhrase(first), phrase);
      assert.match(first.advice, advice);
    });
  }

  it('replays the pauses that an hour would have outlasted', () => {
    const boot = bootOf();
    const first = turnOf(boot, { usage: usageOf({ cache_write_5m: 100_000 }) });
    const pauses = [10, 50, 70].map((minutes) =>
      missed(boot, 'expired', '', 100_000, { pauseMs: minutes * MINUTE_MS }),
    );
    const [replay] = reportOn(
      first,
      ...pauses,
      missed(boot, 'tool', 'Bash', 100_000, { pauseMs: 10 * MINUTE_MS }),
    ).lifetimes;
    // Five writes at 62.5 cents, against three at 100 and two reads at 5.
    assert.deepEqual([cents(replay.cost_usd), cents(replay.other_cost_usd), replay.pauses], [312.5, 310, 3]);
    assert.match(lifetimeLines([replay])[0], /No change is advised/);
    assert.match(
      lifetimeLines(reportOn(first, ...pauses.slice(0, 2)).lifetimes)[0],
      /save \$0\.7[78], set "promptCacheTtl": "1h"/,
    );
  });

  it('replays the pauses that five minutes would not have, for subagents apart and at the speed that was paid for', () => {
    const [main, helper] = [bootOf(), bootOf(BASE_ROWS, { profile: { agent: 'pilot' } })];
    const turns = (boot, minutes, premiums) =>
      [{ cache_write_1h: 100_000 }, { cache_read: 100_000 }].map((tokens, at) =>
        turnOf(boot, {
          usage: { ...usageOf(tokens), premiums },
          cacheTtl: '1h',
          pauseMs: at ? minutes * MINUTE_MS : undefined,
        }),
      );
    const { lifetimes } = reportOn(...turns(main, 20), ...turns(helper, 1, ['fast']));
    assert.deepEqual(
      lifetimes.map(({ agents, other_lifetime, cost_usd, other_cost_usd }) => [
        agents,
        other_lifetime,
        cents(cost_usd),
        cents(other_cost_usd),
      ]),
      [
        ['main', '5m', 105, 125],
        ['subagents', '5m', 210, 135],
      ],
    );
    assert.match(lifetimeLines(lifetimes)[1], /set "subagentPromptCacheTtl": "5m"/);
  });

  it('advises nothing for a saving that is large only beside one stray request', () => {
    const boot = bootOf();
    const usual = turnOf(boot, { usage: usageOf({ cache_write_5m: 100_000 }) });
    const { lifetimes } = reportOn(usual, turnOf(boot, { usage: usageOf({ cache_write_1h: 1000 }) }));
    assert.deepEqual(
      lifetimes.map(({ is_advised }) => is_advised),
      [false, false],
    );
  });

  it('never advises both lifetimes at once', () => {
    const boot = bootOf();
    const expired = missed(boot, 'expired', '', 100_000, { pauseMs: 10 * MINUTE_MS });
    const { lifetimes } = reportOn(expired, turnOf(boot, { usage: usageOf({ cache_write_1h: 100_000 }) }));
    assert.deepEqual(
      lifetimes.map(({ cost_usd, other_cost_usd, is_advised }) => [
        cents(cost_usd - other_cost_usd),
        is_advised,
      ]),
      [
        [57.5, true],
        [37.5, false],
      ],
    );
    const [line, ...others] = lifetimeLines(lifetimes);
    assert.deepEqual(others, []);
    assert.match(line, /^Main agent: 2 requests, .* cost \$1\.6[23], with 1 of them on the 5-minute cache/);
    assert.match(
      line,
      /5-minute cache would have cost \$1\.25, and all on the 1-hour one \$1\.05\. To save .*"1h"/,
    );
  });

  describe('on new sessions that start cold', () => {
    const [table, alert, plot] = ['tides__table', 'tides__alert', 'charts__plot'].map((name) =>
      row('mcp_tool', `mcp__${name}`, 500),
    );
    const memory = (tokens) => row('memory', 'Testing', tokens, { group: 'CLAUDE.md' });
    const unstableIn = (rowsOf, moreOf = () => ({})) =>
      reportOn(...[0, 1, 2, 3].map((n) => bootOf([...BASE_ROWS, ...rowsOf(n)], moreOf(n)))).unstable.map(
        ({ cause, name, differs, changes, tokens }) => [cause, name, differs, changes, tokens],
      );

    it('names a server with a time in its descriptions, once', () => {
      const stamped = (n) => [table, alert].map((one) => ({ ...one, hash: `at ${n}` }));
      assert.deepEqual(
        unstableIn((n) => [plot, ...stamped(n), memory(200)]),
        [['mcp_server', 'tides', 'text', 3, 1200]],
      );
    });

    it('names a server whose tools change places', () => {
      assert.deepEqual(
        unstableIn((n) => [plot, ...(n % 2 ? [table, alert] : [alert, table])]),
        [['mcp_server', 'tides', 'order', 3, 1000]],
      );
    });

    it("passes over what stands after the user's prompt, and counts no token there", () => {
      const hook = (n, origin) => row('hook', 'SessionStart', 40, { hash: `at ${n}`, origin });
      const skill = row('skill', 'logbook', 900, { origin: '/messages/1/content/0' });
      assert.deepEqual(
        unstableIn((n) => [hook(n, '/messages/1/content/0'), skill]),
        [],
      );
      assert.deepEqual(
        unstableIn((n) => [hook(n, '/messages/0/content/0'), skill]),
        [['hook', 'SessionStart', 'text', 3, 40]],
      );
    });

    it('passes over a partial boot of a newer model, which does not show where its listings stood', () => {
      const rowsOf = (n) => [
        row('hook', 'SessionStart', 40, { hash: `at ${n}`, origin: '/messages/0/content/0' }),
      ];
      const countOn = (tokenizer) => unstableIn(rowsOf, () => ({ fidelity: 'partial', tokenizer })).length;
      assert.deepEqual([countOn('claude-4.7'), countOn('claude-4.6')], [0, 1]);
    });

    it('counts the system prompt among what a changing tool spoils', () =>
      assert.deepEqual(
        unstableIn((n) => [{ ...table, origin: '/tools/0', hash: `at ${n}` }]),
        [['mcp_server', 'tides', 'text', 3, 10_500]],
      ));

    it("passes over edits, the date, a hook's trigger and new releases", () => {
      const ordinary = (n) => [
        memory(200 + 4 * n),
        { ...table, hash: n < 2 ? 'old' : 'new' },
        row('environment', 'date', 10, { hash: `day ${n}` }),
        row('hook', 'SessionStart', 10, { hash: n % 2 ? 'clear' : 'startup' }),
      ];
      assert.deepEqual(unstableIn(ordinary), []);
      assert.deepEqual(
        unstableIn(
          (n) => [{ ...table, hash: `v${n}` }],
          (n) => ({ client_version: `2.1.${n}` }),
        ),
        [],
      );
    });
  });
});

describe('stored turns', () => {
  it("give back a request's boot cost by category", () => {
    const { record, history } = openStore();
    const turn = turnOf(bootOf(), { usage: usageOf({ cache_read: 3000, cache_write_5m: 9000 }) });
    record(turn);
    const inCents = (usd) => Object.entries(usd).map(([category, part]) => [category, cents(part)]);
    assert.deepEqual(
      inCents([...replayHistory(history)][0].bootUsd),
      inCents(pricing.requestCost(turn).bootUsd),
    );
  });

  it('list sessions by their last activity, across days', () => {
    const { record, history } = openStore();
    const [a, b, c] = ['a', 'b', 'c'].map((session_id) => bootOf(BASE_ROWS, { session_id }));
    const on = (day, hour) => ({ time: `2026-12-0${day}T1${hour}:00:00.000Z` });
    record(
      turnOf(a, on(1, 0)),
      turnOf(b, on(3, 0)),
      turnOf(c, on(5, 0)),
      missed(a, 'expired', '', 10_000, on(5, 1)),
    );
    assert.deepEqual(
      history
        .sessions({}, 9)
        .map(({ session_id, turns, misses, miss_cost_usd }) => [
          session_id,
          turns,
          misses,
          cents(miss_cost_usd),
        ]),
      [
        ['a', 2, 1, 5.75],
        ['c', 1, 0, 0],
        ['b', 1, 0, 0],
      ],
    );
    assert.equal(history.sessions({}, 2).length, 2);
  });
});
