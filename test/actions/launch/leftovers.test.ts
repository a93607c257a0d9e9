import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { endLeftovers, findWithPs } from '../../../src/actions/launch/leftovers.js';

describe('what a measured client leaves running', () => {
  const started = [];
  afterEach(() => started.splice(0).forEach((child) => child.kill('SIGKILL')));

  async function daemon(address, setUp = '') {
    const env = { PATH: process.env.PATH, ANTHROPIC_BASE_URL: address };
    const child = spawn('sh', ['-c', `${setUp} echo ready; read line`], { env, detached: true });
    started.push(child);
    const exited = once(child, 'exit');
    await once(child.stdout, 'data');
    return { child, exited };
  }
  const newAddress = () => `http://127.0.0.1:1/${randomUUID()}`;

  it('is ended, by force if need be, and a process with the same port alone is not', async () => {
    const address = newAddress();
    const polite = await daemon(address);
    const stubborn = await daemon(address, 'trap "" TERM;');
    const bystander = await daemon('http://127.0.0.1:1');
    assert.equal((await endLeftovers(address)).length, 2);
    assert.deepEqual([(await polite.exited)[1], (await stubborn.exited)[1]], ['SIGTERM', 'SIGKILL']);
    bystander.child.stdin.end('go\n');
    assert.deepEqual(await bystander.exited, [0, null]);
  });

  it('is found by ps too', async function () {
    if (spawnSync('ps').error) this.skip();
    const address = newAddress();
    const { child } = await daemon(address);
    await daemon(newAddress());
    assert.deepEqual(findWithPs(address), [{ pid: child.pid, group: child.pid, name: 'sh' }]);
  });
});
