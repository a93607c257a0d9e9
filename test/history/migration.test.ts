import assert from 'node:assert/strict';
import Database from 'libsql';
import { openHistory } from '../../src/history/queries/history.js';
import { findUnused } from '../../src/history/queries/unused.js';
import { MIGRATIONS } from '../../src/history/store/schema.js';
import { bootOf, cents, openStore } from './observations.js';
import { BOOTS, restore, TURNS } from './stores/contents.js';

const schemaOf = ({ path }) =>
  new Database(path).prepare('SELECT sql FROM sqlite_schema ORDER BY name').all();

for (let version = 1; version <= MIGRATIONS.length; version++) {
  describe(`a store of version ${version}`, () => {
    it('opens whole', () => {
      const history = openHistory(restore(`version-${version}`));
      for (const { boot, longContext, cacheTtl } of BOOTS) {
        assert.deepEqual(history.stored(boot.id), { boot, longContext, cacheTtl });
      }
      const { cost_usd, boot_cost_usd, ...counts } = history.usageTotal({});
      assert.deepEqual([cents(cost_usd), cents(boot_cost_usd)], [18.21, 18.01]);
      assert.deepEqual(counts, {
        ...{ key: '', sessions: 3, boots: 3, requests: 4, unpriced_requests: 1 },
        ...{ input_tokens: 200, output_tokens: 40, cache_read_tokens: 22_400 },
        ...{ cache_write_5m_tokens: 10_000, cache_write_1h_tokens: 11_200 },
      });
      assert.deepEqual(
        history.usageBy({}, 'day').map(({ sessions }) => sessions),
        [1, 1, 2],
      );
      assert.deepEqual(
        history.usageBy({}, 'session').map(({ requests }) => requests),
        [2, 1, 1],
      );
      const unused = findUnused(history, {}).map(({ name, sessions, cost_usd }) => [
        name,
        sessions,
        cents(cost_usd),
      ]);
      assert.deepEqual(unused, [['kit', 2, 0.21]]);
      assert.ok(history.hasSource('watched'));
    });

    if (version >= 2) {
      it('has its turns, and knows their replies', () => {
        const { record, history } = openStore({ dataDir: restore(`version-${version}`) });
        assert.deepEqual(
          history
            .turns('session-2')
            .map(({ calls, joined, miss, pause_seconds }) => [
              calls[0]?.name,
              joined[0]?.tokens,
              miss?.cause,
              pause_seconds,
            ]),
          [
            ['mcp__charts__plot', undefined, undefined, null],
            [undefined, 40, 'expired', 86_400],
          ],
        );
        assert.deepEqual(record(TURNS[2]), [false]);
      });
    }

    it('gets the schema of a new store, and goes on where it left off', () => {
      const { record, history, troubles } = openStore({ dataDir: restore(`version-${version}`) });
      const unchanged = { ...BOOTS[1].boot, id: bootOf().id, time: '2026-12-04T12:00:00.000Z' };
      record(unchanged);
      assert.equal(history.previousDifferent(unchanged).id, BOOTS[0].boot.id);
      assert.deepEqual(schemaOf(history), schemaOf(openStore().history));
      assert.deepEqual(troubles, []);
    });
  });
}
