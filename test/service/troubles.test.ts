import assert from 'node:assert/strict';
import { createTroubleLog } from '../../src/service/announce.js';

describe('the log of troubles', () => {
  it('has one line a minute of each kind, which says how many it stands for', () => {
    const lines = [];
    const write = (line) => lines.push(line);
    let nowMs = 0;
    const logTrouble = createTroubleLog({ warn: write, error: write }, () => nowMs);
    const upstream = { type: 'error', reason: 'upstream', message: 'refused' };

    [upstream, upstream, { type: 'drop', reason: 'rows', message: 'too long' }, upstream].forEach(logTrouble);
    nowMs = 60_000;
    logTrouble(upstream);
    assert.deepEqual(lines, [
      'refused',
      'a request was not analysed: too long',
      'refused (and 2 more of this kind since the last line)',
    ]);
  });
});
