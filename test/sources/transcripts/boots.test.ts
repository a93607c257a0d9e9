import assert from 'node:assert/strict';
import { appendFileSync } from 'node:fs';
import { sum } from '../../../src/base/sums.js';
import { bootComponents, hasOwnSize } from '../../../src/model/boot.js';
import { diffBoots } from '../../../src/model/diff/diff.js';
import { scratch } from '../../support/scratch.js';
import { createOpening } from './openings.js';
import { openReader, read } from './reading.js';
import { save } from './session.js';

const PROMPT = 'Which berths are free?';
const RESULT = [{ tool_use_id: 'toolu_1', type: 'tool_result', content: 'Two.' }];

const plain = (total = 20_000) => read(createOpening().say(PROMPT).listings().reply(total)).boots[0];
const textsOf = (boot) =>
  bootComponents(boot)
    .filter(({ hash }) => hash !== '')
    .map(({ name, hash }) => `${name} ${hash}`)
    .sort();
/** By the last report of each request. */
const chargesOf = ({ requests }) => [
  ...new Map(
    requests.map(({ sourceKey, bootTokens }) => [sourceKey, sum(Object.values(bootTokens))]),
  ).values(),
];

function assertNear(actual, expected, margin = 50) {
  assert.ok(Math.abs(actual - expected) <= margin, `${actual} is not about ${expected}`);
}

describe('listings that come late', () => {
  const opened = () => createOpening().say('<bash-input>ls</bash-input>').reply(19_000);
  const late = () => opened().say(PROMPT).listings().reply(20_000).say('Go on.').reply(20_100);

  it('join their boot, and are charged from the request that brought them', () => {
    const found = read(late());
    const [first, revised] = found.boots;
    assert.equal(revised.id, first.id);
    assert.deepEqual(textsOf(revised), textsOf(plain()));
    assertNear(revised.boot_tokens, 20_000);
    assert.deepEqual(chargesOf(found), [first.boot_tokens, revised.boot_tokens, revised.boot_tokens]);
    assert.deepEqual(diffBoots(revised, plain()).changes, []);
  });

  it('give the same boot wherever a reading stops', () => {
    const session = late();
    const whole = read(session);
    for (let at = 1; at < session.lines.length; at++) {
      const path = save(scratch(), session, `${session.lines.slice(0, at).join('\n')}\n`);
      const first = openReader(path)();
      appendFileSync(path, `${session.lines.slice(at).join('\n')}\n`);
      const second = openReader(path)(first.position);
      assert.deepEqual([...first.boots, ...second.boots].at(-1), whole.boots.at(-1));
      const requests = [...first.requests, ...second.requests];
      assert.deepEqual(chargesOf({ requests }), chargesOf(whole));
    }
  });

  it("join after a second command, and beside a tool's result", () => {
    for (const session of [
      opened().say('<bash-input>pwd</bash-input>').reply(19_020).say(PROMPT),
      opened().say(RESULT),
    ])
      assert.deepEqual(textsOf(read(session.listings().reply(20_000)).boots.at(-1)), textsOf(plain()));
  });

  it('do not join long after, or when a later release resumes the session', () => {
    const resumed = Object.assign(opened(), { version: '2.1.150' });
    for (const session of [opened().say(PROMPT).reply(19_100), resumed])
      assert.ok(
        !textsOf(read(session.say(PROMPT).listings().reply(20_000)).boots.at(-1))
          .join()
          .includes('logbook'),
      );
  });
});

describe('a prompt that was cancelled and typed again', () => {
  it('leaves nothing in the boot', () => {
    const session = createOpening()
      .say('Which be')
      .listings()
      .from(null)
      .say(PROMPT)
      .listings()
      .reply(20_000);
    assert.deepEqual(read(session).boots[0].components, plain().components);
  });

  it('does not take with it the output of a hook beside the chain', () => {
    const session = createOpening().hook('High water is at noon.');
    const start = session.last;
    session
      .hook('Low water is at six.')
      .from(start)
      .say('Which be')
      .hook('Never sent.')
      .from(start)
      .say(PROMPT);
    const sent = createOpening().hook('High water is at noon.').hook('Low water is at six.').say(PROMPT);
    assert.deepEqual(
      textsOf(read(session.reply(20_000)).boots[0]),
      textsOf(read(sent.reply(20_000)).boots[0]),
    );
  });
});

describe('the start of a file', () => {
  it('is no boot, and is not charged as one, if its parent is not in the file', () => {
    const cutOff = () => createOpening({ parent: 'a-line-of-another-file' });
    for (const session of [cutOff(), cutOff().line({ type: 'system', subtype: 'turn_duration' })]) {
      const found = read(session.say(PROMPT).reply(90_000));
      assert.deepEqual(found.boots, []);
      assert.ok(chargesOf(found)[0] < 1000);
    }
  });

  it('is a boot whatever lines lead up to the prompt or from it', () => {
    const progress = (command) => ({ type: 'progress', data: { type: 'hook_progress', command } });
    const error = {
      type: 'assistant',
      isApiErrorMessage: true,
      message: { model: '<synthetic>', content: [] },
    };
    for (const session of [
      createOpening().line(progress('tide')).say(PROMPT),
      createOpening()
        .line(progress('tide '.repeat(1000)))
        .say(PROMPT),
      createOpening().say(PROMPT).line(error).say(PROMPT),
      createOpening().say(PROMPT).from('a-line-that-was-removed'),
      createOpening({ parent: 'the-last-session' }).say(RESULT).from(null).say(PROMPT),
    ])
      assertNear(read(session.reply(20_000)).boots[0].boot_tokens, 20_000);
  });
});

describe('conversation that a transcript does not record', () => {
  it("is not charged as boot after a compaction: the session's first boot is", () => {
    const found = read(
      createOpening().say(PROMPT).reply(41_000).compact().reply(59_000).say('Go on.').reply(60_000),
    );
    const [first, second] = found.boots;
    assert.deepEqual(chargesOf(found), Array(3).fill(first.boot_tokens));
    assert.deepEqual(
      [second.boot_tokens, second.claude_total, hasOwnSize(second)],
      [first.boot_tokens, 59_000, false],
    );
  });

  it('leaves the size unknown where the session has no other boot', () => {
    for (const session of [
      ...['Read @docs/berths.md.', '@src/ please', 'See @"tide table"', 'What is [Image #1]?'].map((text) =>
        createOpening().say(text),
      ),
      createOpening({ parent: 'elsewhere' }).say(PROMPT).reply(150_000).compact(),
    ]) {
      const found = read(session.reply(60_000));
      assert.deepEqual([found.boots[0].boot_tokens, found.boots[0].unrecorded_conversation], [null, true]);
      assert.ok(chargesOf(found).every((tokens) => tokens < 1000));
    }
  });

  it('is not suspected of a name, an address, a package or a file that is recorded', () => {
    const file = { type: 'file', content: { file: { content: 'Two berths.' } } };
    for (const session of [
      createOpening().say('Ask @pilot or pilot@example.com about @harbour/charts and @berths.go:12.'),
      createOpening().say('Read @berths.md').attach(file),
    ])
      assert.ok(hasOwnSize(read(session.reply(20_000)).boots[0]));
  });
});
