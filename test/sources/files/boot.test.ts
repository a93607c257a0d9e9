import assert from 'node:assert/strict';
import { join } from 'node:path';
import { DEFAULTS } from '../../../src/config/schema.js';
import { readBoot, readSubject } from '../../../src/sources/files/boot.js';
import { bootRequest, nextTurn } from '../../support/requests.js';
import { scratch } from '../../support/scratch.js';
import { jsonLines } from './logs.js';

const fileOf = (text) => join(scratch({ f: text }), 'f');
const lineChosen = async (records) =>
  (await readSubject(fileOf(jsonLines(records)), DEFAULTS)).where.split(':').at(-1);

describe('the boot that a file stands for', () => {
  const boot = bootRequest();
  const subagent = bootRequest({ headers: { 'x-claude-code-agent-id': 'a1' } });
  const side = bootRequest({ tools: [], mcpTools: [] });

  it("is the main agent's last boot", async () => {
    assert.equal(await lineChosen([side, boot, boot, subagent, nextTurn(boot), side]), '3');
  });

  it('is a turn of the main agent where the log has no boot of it', async () => {
    assert.equal(await lineChosen([side, nextTurn(boot), subagent, side]), '2');
  });

  it('can be one that --format json printed, if it is sound', async () => {
    const saved = await readBoot(fileOf(jsonLines([boot])), DEFAULTS);
    assert.deepEqual(await readBoot(fileOf(jsonLines([saved])), DEFAULTS), saved);
    for (const damage of [{ schema: 2 }, { components: [{}] }, { profile: null }]) {
      await assert.rejects(
        readBoot(fileOf(jsonLines([{ ...saved, ...damage }])), DEFAULTS),
        /f:1: not a boot/,
      );
    }
  });
});
