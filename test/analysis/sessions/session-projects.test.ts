import assert from 'node:assert/strict';
import { startObserver } from '../../support/observer.js';
import { bootRequest } from '../../support/requests.js';

describe("a call for a session's title", () => {
  const boot = bootRequest({ session: 's' });
  const { model, metadata } = boot.request;
  const title = {
    headers: boot.headers,
    request: {
      model,
      metadata,
      system: 'Give this session a title.',
      messages: [{ role: 'user', content: 'Hi' }],
    },
  };
  const projectsOf = ({ seen }) =>
    seen.filter(({ type }) => type === 'request').map(({ profile }) => profile.project);

  it('is reported in the project of the boot that follows it', async () => {
    const observer = await startObserver();
    observer.exchange(title);
    observer.exchange(boot);
    assert.deepEqual(projectsOf(observer), ['harbour', 'harbour']);
    assert.deepEqual(observer.seen[0].repository, observer.boots()[0].repository);
  });

  it('does not wait for a boot that has been sent', async () => {
    const observer = await startObserver();
    observer.begin(boot);
    observer.exchange(title);
    assert.deepEqual(projectsOf(observer), ['harbour']);
  });

  it('is reported once if no boot comes', async () => {
    const observer = await startObserver();
    observer.exchange(title);
    observer.flush();
    observer.flush();
    assert.deepEqual(projectsOf(observer), ['unknown']);
  });
});
