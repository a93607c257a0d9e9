import assert from 'node:assert/strict';
import { runAtOnce, runInSlices } from '../../src/base/slices.js';

describe('work that can pause', () => {
  it('gives its result when run at once', () => {
    function* work() {
      yield;
      yield;
      return 'done';
    }
    assert.equal(runAtOnce(work()), 'done');
  });

  it('lets other events in when run in slices', async () => {
    let isAnswered = false;
    setImmediate(() => (isAnswered = true));
    const giveUpMs = Date.now() + 5000;
    function* work() {
      while (!isAnswered && Date.now() < giveUpMs) yield;
      return isAnswered;
    }
    assert.equal(await runInSlices(work()), true);
  });
});
