import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { startProgram } from '../support/program.js';
import { total } from '../support/prometheus.js';
import { until } from '../support/until.js';
import { startServer } from '../support/upstream.js';
import { RELEASES } from './support/releases.js';
import { ERRAND, startScriptedUpstream } from './support/script.js';
import { createWorkspace } from './support/workspace.js';

const MAIN = { project: 'harbour', agent: 'main', entrypoint: 'sdk-cli' };

const COMPONENTS = [
  { category: 'tool', component: 'Bash', plugin: 'core' },
  { category: 'mcp_tool', component: 'mcp__tides__high_water', group: 'tides' },
  { category: 'mcp_tool', component: 'mcp__plugin_dock-kit_berths__low_water', plugin: 'dock-kit' },
  { category: 'mcp_instructions', component: 'tides', group: 'tides' },
  { category: 'agent', component: 'pilot', plugin: 'core' },
  { category: 'agent', component: 'dock-kit:rigger', plugin: 'dock-kit' },
  { category: 'skill', component: 'logbook', plugin: 'core' },
  { category: 'skill', component: 'muster', plugin: 'core' },
  { category: 'skill', component: 'dock-kit:mooring', plugin: 'dock-kit' },
  { category: 'memory', component: 'Harbour > Testing', group: 'CLAUDE.md' },
  { category: 'memory', component: 'Piers', group: 'docs/piers.md' },
  { category: 'memory', component: 'API', group: '.claude/rules/api.md' },
  { category: 'memory', component: 'Habits', group: '~/.claude/CLAUDE.md' },
  { category: 'hook', component: 'SessionStart' },
];

for (const release of RELEASES) {
  describe(`Claude Code ${release.version} through the proxy`, () => {
    const exports = [];
    let upstream, collector, service, workspace, output;
    const components = (labels) => service.samples('claude_boot_component_tokens', { ...MAIN, ...labels });

    before(async () => {
      upstream = await startScriptedUpstream();
      collector = await startServer((request, response, body) => {
        exports.push(String(body));
        response.end('{}');
      });
      const env = { OTEL_EXPORTER_OTLP_ENDPOINT: collector.url, OTEL_METRIC_EXPORT_INTERVAL: '500' };
      service = await startProgram(['--upstream', upstream.url], { env });
      workspace = createWorkspace(release);
      output = await workspace.claude(service.proxyUrl, ['-p', ERRAND], { ENABLE_TOOL_SEARCH: 'false' });
      await service.booted(2);
    });

    after(() => Promise.all([service?.stop(), upstream.close(), collector.close()]));

    it('gives the client its answer, and the upstream its key', () => {
      assert.equal(output.stdout.trim(), 'OK');
      assert.equal(upstream.seen[0].headers['x-api-key'], 'dummy-key');
    });

    for (const labels of COMPONENTS) {
      it(`finds the ${labels.category} ${labels.component}`, async () => {
        const found = await components(labels);
        assert.equal(found.length, 1);
        assert.ok(found[0].value > 0);
      });
    }

    it("shares out the server's count, less the prompt", async () => {
      const [{ value }] = await service.samples('claude_boot_tokens', MAIN);
      const prompt = upstream.seen.find(({ request }) => request.tools?.length).inputTokens - value;
      assert.equal(total(await components()), value);
      assert.ok(prompt > 0 && prompt < 30, `the prompt has ${prompt} tokens`);
    });

    it('counts one boot of the main agent, and one of the subagent under its own type', async () => {
      const captures = await service.samples('claude_boot_captures_total', { cal_source: 'auto' });
      const byAgent = Object.fromEntries(captures.map(({ labels, value }) => [labels.agent, value]));
      assert.deepEqual(byAgent, { main: 1, pilot: 1 });
      assert.equal(
        total(await service.samples('claude_boot_info', { ...MAIN, client_version: release.version })),
        1,
      );
    });

    it('counts the calls of an agent, a skill and an MCP tool', async () => {
      await until(
        async () => total(await service.samples('claude_api_requests_total')) === upstream.seen.length,
      );
      for (const component of ['pilot', 'logbook', 'mcp__tides__high_water']) {
        assert.equal(total(await service.samples('claude_tool_calls_total', { component })), 1, component);
      }
    });

    it('has the components in OTLP and in the CSV report too', async () => {
      await until(() => exports.some((body) => body.includes('dock-kit:mooring')));
      assert.match(readFileSync(join(service.cwd, 'claude_boot_stats.csv'), 'utf8'), /dock-kit:mooring/);
    });

    it('warns of undeferred schemas, and finds only their names once tool search is on', async () => {
      assert.equal(service.logs().filter(({ msg }) => /undeferred/.test(msg)).length, 1);
      await workspace.claude(service.proxyUrl, ['-p', 'Hello.'], { ENABLE_TOOL_SEARCH: 'true' });
      await service.booted(3);
      assert.deepEqual(await components({ category: 'mcp_tool' }), []);
      assert.equal((await components({ category: 'deferred_tool', group: 'tides' })).length, 2);
    });
  });
}
