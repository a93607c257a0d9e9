import assert from 'node:assert/strict';
import { join } from 'node:path';
import { InputError } from '../../../src/base/errors.js';
import { readTls } from '../../../src/sources/proxy/tls.js';
import { privateCertificates } from '../../support/certificates.js';
import { scratch } from '../../support/scratch.js';

describe('readTls', () => {
  it('names the flag and the fault of each bad certificate or key', async () => {
    const { cert, key, caKey } = (await privateCertificates()).files;
    const empty = join(scratch({ empty: '' }), 'empty');
    for (const [tlsCert, tlsKey, message] of [
      [cert, null, /needs both/],
      [cert, `${key}.missing`, /no such file.*--tls-key/],
      [key, key, /not a PEM certificate/],
      [empty, key, /not a PEM certificate/],
      [cert, cert, /not a PEM private key/],
      [cert, caKey, /is not the key of/],
    ]) {
      assert.throws(
        () => readTls({ tlsCert, tlsKey }),
        (error) => error instanceof InputError && message.test(error.message),
      );
    }
  });
});
