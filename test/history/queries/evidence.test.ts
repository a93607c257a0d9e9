import assert from 'node:assert/strict';
import { gatherEvidence } from '../../../src/history/queries/evidence.js';
import { BASE_ROWS, bootOf, openStore, row, turnOf } from '../observations.js';

const plot = row('mcp_tool', 'mcp__charts__plot', 1000);

function isCalledInHarbour(project, isUserWide) {
  const { record, history } = openStore();
  const [own, other] = [{}, { project }].map((profile) => bootOf([...BASE_ROWS, plot], { profile }));
  record(own, turnOf(own), other, turnOf(other, { calls: [plot] }));
  const { called } = gatherEvidence(history, { project: 'harbour' }, { isUserWide });
  return [...called].some((key) => key.includes('charts'));
}

describe('the evidence for a trim', () => {
  it("has another project's calls only for settings that hold there too", () =>
    assert.deepEqual([isCalledInHarbour('quay', false), isCalledInHarbour('quay', true)], [false, true]));

  it('has the calls of a session whose project is not known', () =>
    assert.equal(isCalledInHarbour('unknown', false), true));
});
