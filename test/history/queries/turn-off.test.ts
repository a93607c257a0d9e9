import assert from 'node:assert/strict';
import { missAdvice, unstableAdvice } from '../../../src/history/queries/cache-advice.js';
import { findUnused } from '../../../src/history/queries/unused.js';
import { serverId } from '../../../src/model/names.js';
import { whyNotAdvised } from '../../../src/outputs/report/savings.js';
import { bootOf, observedBoot, openStore, row } from '../observations.js';

function findingOn(server, profile = {}) {
  const { record, history } = openStore();
  const rows = [
    row('mcp_instructions', server, 100, { group: server }),
    row('mcp_tool', `mcp__${serverId(server)}__look`, 500, { group: server }),
  ];
  record(observedBoot(bootOf(rows, { profile })));
  return findUnused(history, {})[0];
}

const adviceOn = (server, profile) => findingOn(server, profile).turn_off;

describe('the advice on a server that no config file defines', () => {
  const ADVICE = {
    'claude-in-chrome': /in \/chrome, set "Enabled by default" to No/,
    'computer-use': /^disable it in \/mcp$/,
    'claude.ai Tide Tables': /^disable it in \/mcp$/,
    ide: /"mcp__ide" to permissions\.deny, or disconnect the editor in \/ide$/,
    'Claude Preview': /"mcp__Claude_Preview" to permissions\.deny$/,
  };
  for (const [server, expected] of Object.entries(ADVICE)) {
    it(`names its own switch: ${server}`, () => {
      assert.match(adviceOn(server), expected);
      assert.doesNotMatch(adviceOn(server), /mcp remove/);
    });
  }

  it('is shown even before there are enough sessions to advise it', () => {
    assert.match(
      whyNotAdvised(findingOn('claude-in-chrome')),
      /9 more sessions will tell; by hand, in \/chrome/,
    );
    assert.doesNotMatch(whyNotAdvised(findingOn('charts')), /by hand/);
  });

  it('does not ask the user to reconnect or rewrite it for the sake of the cache', () => {
    const chrome = { cause: 'mcp_server', name: 'claude-in-chrome' };
    assert.match(missAdvice(chrome), /--no-chrome/);
    assert.match(unstableAdvice({ ...chrome, differs: 'text' }), /turn it off in \/chrome/);
  });

  it('fits the program that sent the boot', () => {
    assert.match(adviceOn('charts', { entrypoint: 'opencode' }), /^in opencode\.json, set "enabled": false/);
    assert.match(adviceOn('charts', { project: 'cowork' }), /in the app's settings$/);
    assert.match(adviceOn('charts', { entrypoint: 'sdk-ts' }), /^leave it out where the program starts/);
  });
});
