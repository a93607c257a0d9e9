import assert from 'node:assert/strict';
import { appendFileSync } from 'node:fs';
import fc from 'fast-check';
import { prose, textBlock } from '../../support/requests.js';
import { scratch } from '../../support/scratch.js';
import { openReader, read, sumsOf } from './reading.js';
import { call, createSession, save, textOf } from './session.js';

// FUZZ_RUNS=5000 goes further, with a new seed.
const RUNS = process.env.FUZZ_RUNS ? { numRuns: Number(process.env.FUZZ_RUNS) } : { numRuns: 100, seed: 12 };
const SECRET = 'zebra crossing at dawn';

const STEPS = {
  talk: (session) => session.reply([textBlock(SECRET), textBlock('More.')]).ask(SECRET),
  work: (session) =>
    session.reply([textBlock(SECRET), call('Read', { SECRET }), call('Bash')]).result(SECRET + prose(40)),
  compact: (session) => session.reply().compact(),
};

const sessions = fc
  .tuple(
    fc.constantFrom('requests', 'snapshots', 'listings'),
    fc.array(fc.constantFrom(...Object.values(STEPS)), { maxLength: 6 }),
  )
  .map(([keeps, steps]) =>
    steps.reduce((session, step) => step(session), createSession({ keeps }).ask(SECRET)).reply(),
  );

/** A value with one of its parts, however deep, replaced. */
function replaced(value, [step, ...path], other) {
  const keys = typeof value === 'object' && value !== null ? Object.keys(value) : [];
  if (step === undefined || keys.length === 0) return other;
  const key = keys[step % keys.length];
  return Object.assign(value, { [key]: replaced(value[key], path, other) });
}

describe('any transcript', () => {
  it('gives the same sums and boots wherever its readings end, by a new reader or the same', () => {
    const cuts = fc.array(fc.tuple(fc.double({ min: 0, max: 1, noNaN: true }), fc.nat(30), fc.boolean()), {
      maxLength: 5,
    });
    fc.assert(
      fc.property(sessions, cuts, (session, wanted) => {
        const text = textOf(session);
        // Near the end of a line, before or after it.
        const ends = wanted.map(([part, shift, isNew]) => [
          text.indexOf('\n', part * (text.length - 1)) + (shift % 4) - 1,
          isNew,
        ]);
        const path = save(scratch(), session, '');
        let [reader, written, position] = [openReader(path), 0];
        const seen = [];
        for (const [end, isNew] of [...ends.sort(([a], [b]) => a - b), [text.length, true]]) {
          appendFileSync(path, text.slice(written, (written = end)));
          const found = (isNew ? (reader = openReader(path)) : reader)(position);
          assert.deepEqual(found.notices, []);
          seen.push(...found.seen);
          position = found.position;
        }
        const whole = openReader(path)();
        const boots = seen.filter(({ type }) => type === 'boot');
        assert.deepEqual(sumsOf(seen.filter(({ type }) => type === 'request')), sumsOf(whole.requests));
        assert.deepEqual([...new Map(boots.map(({ boot }) => [boot.id, boot])).values()], whole.boots);
      }),
      RUNS,
    );
  });

  it('loses at most one request to a line with a wrong value in it, and gives out no text', () => {
    const values = fc.oneof(
      fc.jsonValue({ maxDepth: 2 }),
      fc.constantFrom(-1, 1e21, '', '__proto__', [null], [[]]),
    );
    fc.assert(
      fc.property(
        sessions,
        fc.nat(),
        fc.array(fc.nat(), { minLength: 1, maxLength: 4 }),
        values,
        (session, n, path, value) => {
          const lines = [...session.lines];
          lines[n % lines.length] = JSON.stringify(
            replaced(JSON.parse(lines[n % lines.length]), path, value),
          );
          const { seen, requests } = read({ ...session, lines });
          assert.ok(sumsOf(requests).requests >= session.sent.length - 1);
          assert.doesNotMatch(JSON.stringify(seen), /zebra/);
        },
      ),
      RUNS,
    );
  });

  it('loses at most one request to a line of any bytes', () => {
    fc.assert(
      fc.property(
        sessions,
        fc.nat(),
        fc.nat(3000),
        fc.string({ unit: 'binary' }),
        (session, n, length, junk) => {
          const lines = session.lines.map((line, index) =>
            index === n % session.lines.length ? line.slice(0, length) + junk : line,
          );
          const { requests } = sumsOf(read({ ...session, lines }).requests);
          assert.ok([0, 1].includes(session.sent.length - requests));
        },
      ),
      RUNS,
    );
  });
});
