import assert from 'node:assert/strict';
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { startCachingUpstream } from '../support/caching.js';
import { PROGRAM, startProgram } from '../support/program.js';
import { prose } from '../support/requests.js';
import { scratch } from '../support/scratch.js';
import { startInteractive } from './support/interactive.js';
import { RELEASES } from './support/releases.js';
import { createWorkspace } from './support/workspace.js';

const release = RELEASES.at(-1);
const ERRAND = 'Write up the log.';

function contentOf({ tools = [], messages }) {
  const isAsked =
    tools.length > 0 &&
    JSON.stringify(messages).includes(ERRAND) &&
    !JSON.stringify(messages).includes('toolu_1');
  return isAsked
    ? [{ type: 'tool_use', id: 'toolu_1', name: 'Skill', input: { skill: 'logbook' } }]
    : undefined;
}

describe(`the prompt cache of Claude Code ${release.version}`, () => {
  let upstream, service, client;
  beforeEach(async () => (upstream = await startCachingUpstream(contentOf)));
  afterEach(() => Promise.all([upstream.close(), service?.stop(), client?.stop()]));

  async function json(workspace, ...args) {
    const { status, stdout, stderr } = await workspace.bootgauge([...args, '--format', 'json']);
    assert.equal(status, 0, stderr);
    return stdout
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  }

  it('has no miss in an ordinary session and one at a switch of model, by proxy and by transcript', async () => {
    const workspace = createWorkspace(release);
    const [byProxy, byTranscript] = [scratch(), scratch()].map((dataDir) => ['--data-dir', dataDir]);
    service = await startProgram(['--upstream', upstream.url, ...byProxy]);
    const ask = (...args) => workspace.claude(service.proxyUrl, ['-p', ...args]);
    await ask(ERRAND);
    await ask('Go on.', '--continue');
    await ask('And now?', '--continue', '--model', 'claude-sonnet-4-6');
    await service.stop();
    await json(workspace, 'scan', ...byTranscript);

    const before = upstream.seen.at(-2).usage;
    const [left, sent] = [before, upstream.seen.at(-1).usage].map(
      (usage) => usage.cache_read_input_tokens + usage.cache_creation_input_tokens,
    );
    for (const store of [byProxy, byTranscript]) {
      const turns = await json(workspace, 'session', '--text', ...store);
      assert.deepEqual(
        turns.map(({ miss }) => miss && [miss.cause, miss.name, miss.missed_tokens]),
        [null, null, null, ['model', 'claude-sonnet-4-6', Math.min(left, sent + 3)]],
      );
      assert.deepEqual(
        turns.map(({ text }) => text.prompts),
        [[ERRAND], [], ['Go on.'], ['And now?']],
      );
      assert.deepEqual(
        [turns[0].text.calls, turns[1].joined[0].name],
        [[{ name: 'Skill', input: { skill: 'logbook' } }], 'logbook'],
      );
    }
  });

  it('takes the lifetime that we advise, and starts no session cold for a reason that we would name', async () => {
    const workspace = createWorkspace(release, {
      files: { '.claude/settings.json': { promptCacheTtl: '1h' } },
    });
    for (const prompt of ['One.', 'Two.', 'Three.']) await workspace.claude(upstream.url, ['-p', prompt]);
    await json(workspace, 'scan');
    const [{ lifetimes, unstable }] = await json(workspace, 'cache');
    assert.deepEqual([lifetimes.map(({ lifetime }) => lifetime), unstable], [['1h'], []]);
  });

  it('shows growth and a miss in the status line, with no service running', async () => {
    const statusLine = {
      type: 'command',
      command: `"${process.execPath}" "${PROGRAM}" statusline`,
      refreshInterval: 1,
    };
    const workspace = createWorkspace(release, { files: { '.claude/settings.json': { statusLine } } });
    client = await startInteractive(workspace, upstream.url);
    await client.say('Hello.');
    await client.shows(/boot [\d,]+\s*$/m);
    await client.exit();

    appendFileSync(join(workspace.cwd, 'CLAUDE.md'), `\n## Tides\n${prose(40)}\n`);
    client = await startInteractive(workspace, upstream.url);
    await client.say('Hello again.');
    await client.shows(/boot [\d,]+ · \+\d{3}: memory file CLAUDE\.md changed/);
    upstream.expire();
    await client.say('Go on.');
    await client.shows(/cache miss: unknown cause \(\$0\.\d\d\)/);
    await client.exit();
  });
});
