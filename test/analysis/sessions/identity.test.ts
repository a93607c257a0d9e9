import assert from 'node:assert/strict';
import { identify, profileOf } from '../../../src/analysis/sessions/identity.js';
import { bootRequest } from '../../support/requests.js';

const bare = (fields = {}) => ({ model: 'm', messages: [], ...fields });

describe('the identity of a request', () => {
  it('comes from the body alone, as in a saved request', () => {
    const { request } = bootRequest({ session: 's1', version: '2.1.200', entrypoint: 'sdk-cli' });
    const { profile, sessionId, clientVersion } = identify(request, {});
    assert.deepEqual(
      [profile.entrypoint, profile.agent, sessionId, clientVersion],
      ['sdk-cli', 'main', 's1', '2.1.200'],
    );
    assert.match(profile.user, /^[0-9a-f]{8}$/);
  });

  it('has the same user in a release with the older form of user id', () => {
    const request = bare({ metadata: { user_id: 'user_abc123_account__session_s2' } });
    const old = identify(request, { 'user-agent': 'claude-cli/2.0.61 (external, cli)' });
    assert.equal(old.profile.user, identify(bootRequest({ device: 'abc123' }).request, {}).profile.user);
    assert.deepEqual([old.profile.entrypoint, old.sessionId, old.clientVersion], ['cli', 's2', '2.0.61']);
  });

  it("takes the user's own labels from headers", () => {
    const headers = {
      'x-bootgauge-project': ' Fähre',
      'x-bootgauge-user': 'ops',
    };
    const { project, user } = profileOf(identify(bare(), headers), '/home/dev/harbour');
    assert.deepEqual([project, user], ['Fähre', 'ops']);
  });

  it('names the project after the working directory, on any system', () => {
    const projects = ['/a/harbour/', 'C:\\a\\harbour', '/', undefined].map(
      (folder) => profileOf(identify(bare(), {}), folder).project,
    );
    assert.deepEqual(projects, ['harbour', 'harbour', 'unknown', 'unknown']);
  });

  it('knows a subagent by any one sign', () => {
    const agents = [
      [bare(), { 'x-claude-code-agent-id': 'a1' }],
      [bare(), { 'x-claude-code-request-class': 'subagent', 'x-claude-code-agent-type': 'custom' }],
      [bare(), { 'x-claude-code-request-class': 'subagent', 'x-claude-code-agent-type': 'Explore' }],
      [bare({ system: 'x-anthropic-billing-header: cc_is_subagent=true;' }), {}],
      [bare({ system: 'Notes:\n- Agent threads always have their cwd reset.' }), {}],
    ].map(([request, headers]) => identify(request, headers).profile.agent);
    assert.deepEqual(agents, ['subagent', 'subagent', 'Explore', 'subagent', 'subagent']);
  });
});
