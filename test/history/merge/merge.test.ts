import assert from 'node:assert/strict';
import fc from 'fast-check';
import { mergeBoots, mergeTurns } from '../../../src/history/merge/merge.js';
import { bootRecordOf, turnRecordOf } from '../../../src/history/merge/records.js';
import { BASE_ROWS, bootOf, observedBoot, pricing, row, turnOf, usageOf } from '../observations.js';

const BOOT = bootOf();
const oneOf = fc.constantFrom;

const provenances = fc.record({
  source: oneOf('proxy', 'bodies', 'transcript'),
  sourceKey: oneOf('a', 'b'),
  isCopy: fc.boolean(),
  isPast: fc.boolean(),
  revision: oneOf(0, 1),
});

const turnRecord = (fields) => {
  const observation = turnOf(BOOT, fields);
  return turnRecordOf(observation, pricing.requestCost(observation));
};

const turns = fc
  .record({
    sessionId: oneOf('one', 'two'),
    time: oneOf('2026-12-01T12:00:00.000Z', '2026-12-02T12:00:00.000Z'),
    profile: oneOf(
      BOOT.profile,
      { ...BOOT.profile, user: 'unknown' },
      { ...BOOT.profile, model: 'unpriced' },
    ),
    fidelity: oneOf('partial', 'exact'),
    usage: oneOf(
      null,
      usageOf({ input: 9, output: 1 }),
      usageOf({ cache_read: 9, output: 1 }),
      usageOf({ output: 50 }),
    ),
    calls: fc.subarray([row('tool', 'Bash', 1), row('tool', 'Read', 1)]),
    bootId: oneOf(null, 'a', 'b'),
    pauseMs: oneOf(undefined, 5),
    miss: oneOf(undefined, ...['unknown', 'tool'].map((cause) => ({ cause, name: '', missedTokens: 4 }))),
    status: oneOf(200, 499),
    durationSeconds: oneOf(undefined, 2),
  })
  .chain((fields) => provenances.map((provenance) => turnRecord({ ...fields, ...provenance })));

const boots = fc
  .record({
    rows: oneOf(BASE_ROWS, [...BASE_ROWS, row('skill', 'logbook', 9)]),
    session_id: oneOf('one', 'two'),
    fidelity: oneOf('partial', 'exact'),
    scale: oneOf(1, null),
    pending_servers: oneOf(undefined, ['tides']),
  })
  .chain(({ rows, ...fields }) =>
    provenances.map((provenance) => bootRecordOf(observedBoot(bootOf(rows, fields), provenance))),
  );

/** A boot's content also holds an id, a time and a session, which the record's own fields replace. */
const comparable = ({ content, ...record }) => ({ ...record, components: content?.boot.components });

describe('the merge', () => {
  for (const [kind, records, merge] of [
    ['turns', turns, mergeTurns],
    ['boots', boots, mergeBoots],
  ]) {
    it(`of ${kind} is commutative, associative and idempotent`, () => {
      const same = (a, b) => assert.deepEqual(comparable(a), comparable(b));
      const property = fc.property(records, records, records, (a, b, c) => {
        same(merge(a, b), merge(b, a));
        same(merge(merge(a, b), c), merge(a, merge(b, c)));
        same(merge(merge(a, b), b), merge(a, b));
      });
      fc.assert(property, { seed: 20, numRuns: 500 });
    });
  }

  it('takes each part of a turn from the report that knows it best', () => {
    const miss = { cause: 'unknown', name: '', missedTokens: 4 };
    const reports = [
      { source: 'proxy', usage: usageOf({ input: 9, output: 1 }), durationSeconds: 2, pauseMs: 5, miss },
      {
        source: 'transcript',
        calls: [row('tool', 'Bash', 1)],
        pauseMs: 6,
        miss: { ...miss, cause: 'settings' },
      },
      {
        source: 'transcript',
        isCopy: true,
        sessionId: 'the fork',
        usage: usageOf({ input: 9, output: 2400 }),
      },
    ];
    const { session, output_tokens, duration_ms, calls, miss_cause } = reports
      .map(turnRecord)
      .reduce(mergeTurns);
    assert.deepEqual(
      [session, output_tokens, duration_ms, calls, miss_cause],
      [BOOT.session_id, 2400, 2000, '["Bash"]', 'settings'],
    );
  });
});
