import assert from 'node:assert/strict';
import { appendFileSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { prose } from '../support/requests.js';
import { scratch } from '../support/scratch.js';
import { startServer } from '../support/upstream.js';
import { RELEASES } from './support/releases.js';
import { createWorkspace, hook, mcpServer } from './support/workspace.js';

/** With no key, and with the variables that make the client wait left to bootgauge. */
const AS_A_USER = {
  ANTHROPIC_API_KEY: undefined,
  MCP_CONNECTION_NONBLOCKING: undefined,
  MCP_CONNECT_TIMEOUT_MS: undefined,
};

async function measure({ bootgauge, pluginArgs }, env = {}) {
  const args = ['measure', '--format', 'json', '--', ...pluginArgs];
  const { status, stdout, stderr } = await bootgauge(args, { ...AS_A_USER, ...env });
  assert.equal(status, 0, stderr);
  const boot = JSON.parse(stdout);
  return { boot, names: boot.components.map(({ category, name }) => `${category} ${name}`) };
}

for (const release of RELEASES) {
  describe(`bootgauge measure, with Claude Code ${release.version}`, () => {
    let elsewhere, hits;
    before(async () => {
      elsewhere = await startServer((request, response) => {
        hits.push(`${request.method} ${request.url}`);
        response.writeHead(400).end();
      });
      elsewhere.server.on('connect', (request, socket) => {
        hits.push(`CONNECT ${request.url}`);
        socket.destroy();
      });
    });
    beforeEach(() => (hits = []));
    after(() => elsewhere.close());

    it('estimates the boot with no key, waits for a slow server, and leaves no session', async () => {
      const files = {
        'harbour/.mcp.json': { mcpServers: { tides: mcpServer(3000) } },
        '.claude/settings.json': { hooks: { Stop: hook('touch stopped') } },
      };
      const workspace = createWorkspace(release, { files });
      const { boot, names } = await measure(workspace, { CLAUDECODE: '1', CLAUDE_CODE_ENTRYPOINT: 'cli' });
      assert.deepEqual(
        [boot.cal_source, boot.client_version, boot.profile.project],
        ['none', release.version, 'harbour'],
      );
      for (const name of [
        'deferred_tool mcp__tides__high_water',
        'skill dock-kit:mooring',
        'hook SessionStart',
      ]) {
        assert.ok(names.includes(name), name);
      }
      assert.deepEqual([boot.profile.entrypoint, boot.unrecognised_tokens], ['sdk-cli', 0]);
      assert.ok(!existsSync(join(workspace.cwd, 'stopped')));
      const kept = readdirSync(join(workspace.home, '.claude'), { recursive: true });
      assert.deepEqual(
        kept.filter((name) => /^projects.*\.jsonl$/.test(name)),
        [],
      );
    });

    it('sends nothing to a base URL or an outbound proxy that the settings name', async () => {
      const env = {
        ANTHROPIC_BASE_URL: elsewhere.url,
        HTTP_PROXY: elsewhere.url,
        HTTPS_PROXY: elsewhere.url,
      };
      const files = { '.claude/settings.json': { env }, 'harbour/.claude/settings.local.json': { env } };
      await measure(createWorkspace(release, { files }), env);
      assert.deepEqual(hits, []);
    });

    it('sends nothing to a provider that the settings name, and keeps their model', async () => {
      const env = {
        CLAUDE_CODE_USE_BEDROCK: '1',
        CLAUDE_CODE_SKIP_BEDROCK_AUTH: '1',
        ANTHROPIC_BEDROCK_BASE_URL: elsewhere.url,
        AWS_ENDPOINT_URL: elsewhere.url,
        AWS_EC2_METADATA_DISABLED: 'true',
        ANTHROPIC_MODEL: 'claude-sonnet-4-5',
      };
      const { boot } = await measure(
        createWorkspace(release, { files: { '.claude/settings.json': { env } } }),
      );
      assert.deepEqual(hits, []);
      assert.equal(boot.profile.model, 'claude-sonnet-4-5');
    });

    it('writes one baseline from any checkout, and fails the check once CLAUDE.md grows', async () => {
      const [ours, theirs] = ['harbour', 'work/of a runner/with/a/much/longer/path/berths'].map((path) => ({
        ...createWorkspace(release, { path }),
        baseline: join(scratch(), 'baseline.json'),
      }));
      for (const { bootgauge, baseline } of [ours, theirs]) {
        assert.equal((await bootgauge(['check', '--baseline', baseline, '--update'])).status, 0);
      }
      const text = readFileSync(ours.baseline, 'utf8');
      assert.equal(readFileSync(theirs.baseline, 'utf8'), text);
      assert.doesNotMatch(text, /bootgauge-test/);

      const check = () => theirs.bootgauge(['check', '--baseline', ours.baseline, '--format', 'md']);
      assert.equal((await check()).status, 0);
      appendFileSync(join(theirs.cwd, 'CLAUDE.md'), `\n## Tides\n${prose(30)}\n`);
      const { status, stdout } = await check();
      assert.equal(status, 1);
      assert.match(stdout, /\| CLAUDE\.md: Harbour > Tides \| memory \| added \|/);
    });
  });
}
