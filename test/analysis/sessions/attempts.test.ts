import assert from 'node:assert/strict';
import { mock } from 'node:test';
import { startObserver } from '../../support/observer.js';
import { bootRequest } from '../../support/requests.js';

describe('a boot that is sent again', () => {
  let observer;
  const boot = bootRequest();
  const reports = () =>
    observer.boots().map((seen) => `${seen.boot.cal_source}${seen.retry ? ' retry' : ''}`);
  const ids = () => new Set(observer.boots().map((seen) => seen.boot.id));

  beforeEach(async () => {
    observer = await startObserver();
    mock.timers.enable({ apis: ['setTimeout'] });
  });
  afterEach(() => mock.timers.reset());

  it('is reported once, with the usage of the attempt that got through', () => {
    for (const status of [529, 429, 502, 200]) observer.exchange(boot, { status });
    mock.timers.tick(60_000);
    assert.deepEqual(reports(), ['auto']);
  });

  it('is reported uncalibrated if no retry comes soon, and replaced by a late one', () => {
    observer.exchange(boot, { status: 529 });
    mock.timers.tick(5000);
    observer.exchange(boot);
    assert.deepEqual([reports(), ids().size], [['none', 'auto retry'], 1]);
  });

  it('is not lost at shutdown while it waits for a retry', () => {
    observer.exchange(boot, { status: 529 });
    observer.flush();
    assert.deepEqual(reports(), ['none']);
  });

  it('does not wait after an error that no client retries', () => {
    observer.exchange(boot, { status: 401 });
    assert.deepEqual(reports(), ['none']);
  });

  it('keeps its calibration when a broken stream is followed by a failure', () => {
    observer.exchange(boot, { complete: false });
    observer.exchange(boot, { status: 400 });
    observer.exchange(boot);
    assert.deepEqual([reports(), ids().size], [['auto', 'auto retry'], 1]);
  });

  it('is a new boot in another session, or much later', () => {
    observer.exchange(boot);
    observer.exchange(bootRequest());
    observer.exchange(boot, { timeMs: Date.now() + 3_600_000 });
    assert.deepEqual([reports(), ids().size], [['auto', 'auto', 'auto'], 3]);
  });

  it('is a new boot after a success, for a client that has no sessions', () => {
    const anonymous = { request: { ...boot.request, metadata: undefined } };
    for (const status of [529, 200, 200]) observer.exchange(anonymous, { status });
    assert.deepEqual(reports(), ['auto', 'auto']);
  });
});
