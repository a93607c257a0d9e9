import assert from 'node:assert/strict';
import fc from 'fast-check';
import { splitRequest, splitTurn } from '../../../src/analysis/split/split.js';
import { parts } from '../../support/requests.js';
import { inReminders, namesOf } from '../../support/split.js';
import { HOLDERS, hostileText, SHAPES } from './hostile.js';

// test/bench/hostile.ts measures time and memory. Here a text must only be split whole, or refused.

const MAX_ROWS = 2000;

function assertWholeOrRefused(split, text) {
  let rows;
  try {
    ({ rows } = split());
  } catch (error) {
    return assert.equal(error.reason, 'rows', error.stack);
  }
  assert.ok(rows.length <= MAX_ROWS);
  assert.ok(rows.every(({ name, group }) => name.length <= 200 && group.length <= 200));
  assert.ok(rows.reduce((length, row) => length + row.text.length, 0) >= text.length);
}

describe('hostile text', () => {
  for (const [what, shape] of Object.entries(SHAPES)) {
    it(`is split whole or refused: ${what}`, () => {
      const text = hostileText(shape, 100_000);
      for (const holding of Object.values(HOLDERS)) {
        assertWholeOrRefused(() => splitRequest(holding(text), { maxRows: MAX_ROWS }), text);
      }
    });
  }

  it('is split whole or refused when one shape runs into another, in a boot or a turn', () => {
    const [starts, units] = [0, 1].map((n) =>
      fc.constantFrom(...Object.values(SHAPES).map((shape) => shape[n])),
    );
    const mixed = fc.array(fc.tuple(starts, fc.array(units, { minLength: 1, maxLength: 3 })), {
      maxLength: 3,
    });
    const property = fc.property(mixed, fc.constantFrom(...Object.values(HOLDERS)), (shapes, holding) => {
      const text = shapes
        .map(([start, repeated]) => hostileText([start, repeated.join('')], 5000))
        .join('\n\n');
      const request = holding(text);
      assertWholeOrRefused(() => splitRequest(request, { maxRows: MAX_ROWS }), text);
      assertWholeOrRefused(
        () => splitTurn(request, 0, { maxRows: MAX_ROWS }),
        request.messages.length ? text : '',
      );
    });
    fc.assert(property, { seed: 14, numRuns: 200 });
  });

  it('has its headings found after any number of quoted lines', () => {
    const file = `${'> # a\nb\n'.repeat(100_000)}\n# Last`;
    assert.deepEqual(namesOf(inReminders(parts.memory({ '/p/CLAUDE.md': file })), 'memory'), [
      '(no heading)',
      'Last',
    ]);
  });

  it("is refused as a tool's description when no model could read it", () => {
    const request = HOLDERS["a tool's description"]('a'.repeat(16_000_001));
    assert.throws(() => splitRequest(request), { reason: 'body_size', message: /\/tools\/0 is longer/ });
  });

  it('is refused before the rest of the request is read', () => {
    let isRead = false;
    const later = {
      get text() {
        isRead = true;
        return 'Hello';
      },
    };
    const request = {
      model: 'm',
      system: '# A\n'.repeat(10_000),
      messages: [{ role: 'user', content: [later] }],
    };
    assert.throws(() => splitRequest(request, { maxRows: 100 }), { reason: 'rows' });
    assert.equal(isRead, false);
  });
});
