import assert from 'node:assert/strict';
import { findDoubts } from '../../../src/history/queries/doubts.js';
import { BASE_ROWS, bootOf, openStore, row, turnOf } from '../observations.js';

const tools = (...names) => names.map((name) => row('deferred_tool', `mcp__${name}`, 10));
const GATE = tools('gate__decide', 'gate__log');
const CHARTS = tools('charts__plot', 'charts__export');

const boot = (entrypoint, rows, more = {}) =>
  bootOf([...BASE_ROWS, ...rows], { profile: { entrypoint }, ...more });

function doubted(records, trialComponents) {
  const { record, history } = openStore();
  record(...records);
  return [...findDoubts(history, {}, history.extensionSets({}), trialComponents).keys()].sort();
}

describe('what the history cannot tell', () => {
  it('doubts the one tool that a headless boot lacks, beside another boot or the trial', () => {
    const headless = boot('sdk-cli', [...CHARTS, GATE[1]]);
    assert.deepEqual(doubted([headless, boot('cli', [...CHARTS, ...GATE])]), ['mcp_tool mcp__gate__decide']);
    assert.deepEqual(doubted([headless], [...CHARTS, ...GATE]), ['mcp_tool mcp__gate__decide']);
    assert.deepEqual(doubted([boot('sdk-cli', CHARTS)], [GATE[0]]), ['mcp_tool mcp__gate__decide']);
  });

  it('doubts a server of which a headless boot has only the instructions', () => {
    const instructions = row('mcp_instructions', 'gate', 10, { group: 'gate' });
    assert.deepEqual(doubted([boot('sdk-py', [instructions])]), ['mcp_server gate']);
  });

  it('has no doubt of a server that was whole, came later, was connecting, or is of another project', () => {
    assert.deepEqual(doubted([boot('sdk-cli', CHARTS), boot('sdk-cli', [...CHARTS, ...GATE])], GATE), []);
    assert.deepEqual(doubted([boot('sdk-cli', [], { pending_servers: ['gate'] })], [GATE[0]]), []);
    assert.deepEqual(doubted([boot('cli', [GATE[1]])], GATE), []);
    const elsewhere = bootOf([...BASE_ROWS, GATE[0]], { profile: { project: 'yard' } });
    assert.deepEqual(doubted([boot('sdk-cli', CHARTS), elsewhere]), []);
  });

  describe('after a session whose system prompt was replaced', () => {
    const agents = ['kit:rigger', 'pilot', 'statusline-setup'].map((name) => row('agent', name, 10));
    const identity = row('system_prompt', 'identity', 10);
    const usual = () => boot('cli', [identity, row('system_prompt', 'Harness', 10), ...agents]);
    const replaced = (more) => boot('cli', [identity, ...agents], more);

    it("doubts the user's agents, though a later boot has the same ones", () => {
      const first = replaced();
      const launch = turnOf(first, { calls: [row('tool', 'Agent', 0), row('agent', 'Explore', 0)] });
      assert.deepEqual(doubted([first, launch, usual()]), ['agent kit:rigger', 'agent pilot']);
      assert.deepEqual(doubted([usual()]), []);
    });

    it('has no doubt where the agent was recognised, or a transcript would have named it', () => {
      const known = replaced();
      assert.deepEqual(doubted([known, turnOf(known, { calls: [agents[0]] })]), []);
      assert.deepEqual(doubted([replaced({ source: 'transcript' })]), []);
    });
  });
});
