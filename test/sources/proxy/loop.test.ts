import assert from 'node:assert/strict';
import { DEFAULTS } from '../../../src/config/schema.js';
import { checkNoLoop } from '../../../src/sources/proxy/loop.js';

describe('checkNoLoop', () => {
  const check = (upstream, host = '127.0.0.1') => checkNoLoop({ ...DEFAULTS, upstream, host });

  it('knows this process by any of its names, on either port', async () => {
    for (const name of ['127.0.0.1', 'LOCALHOST', '2130706433', '0.0.0.0', '[::ffff:127.0.0.1]']) {
      await assert.rejects(check(`http://${name}:8788`), /itself/, name);
    }
    await assert.rejects(check('http://127.0.0.1:9464'), /itself/);
    await assert.rejects(check('http://127.0.0.9:8788', '0.0.0.0'), /itself/);
  });

  it('allows another port, or the same port of another address', async () => {
    await assert.doesNotReject(check('http://127.0.0.1:8789'));
    await assert.doesNotReject(check('http://127.0.0.9:8788'));
  });
});
