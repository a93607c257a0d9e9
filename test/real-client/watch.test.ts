import assert from 'node:assert/strict';
import { runProgram, startProgram } from '../support/program.js';
import { total } from '../support/prometheus.js';
import { scratch } from '../support/scratch.js';
import { until } from '../support/until.js';
import { RELEASES } from './support/releases.js';
import { ERRAND, startScriptedUpstream } from './support/script.js';
import { createWorkspace } from './support/workspace.js';

const jsonLines = ({ stdout }) =>
  stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

for (const release of RELEASES) {
  describe(`the raw-bodies folder of Claude Code ${release.version}`, () => {
    const [folder, home] = [scratch(), scratch()];
    let upstream, service, claude;
    const requestsCounted = (count) =>
      until(async () => total(await service.samples('claude_api_requests_total')) >= count);

    before(async () => {
      upstream = await startScriptedUpstream();
      const workspace = createWorkspace(release);
      claude = (prompt) =>
        workspace.claude(upstream.url, ['-p', prompt], { OTEL_LOG_RAW_API_BODIES: `file:${folder}` });
      service = await startProgram(['--watch', folder], { home });
      await claude(ERRAND);
      await requestsCounted(upstream.seen.length);
    });

    after(() => Promise.all([service?.stop(), upstream.close()]));

    it('gives --watch the boots, tokens and calls that the proxy would see', async () => {
      await service.booted(2);
      const boots = await service.samples('claude_boot_tokens', {
        project: 'harbour',
        entrypoint: 'sdk-cli',
      });
      assert.deepEqual(boots.map(({ labels }) => labels.agent).sort(), ['main', 'pilot']);
      assert.equal(
        total(await service.samples('claude_api_tokens_total', { token_type: 'input' })),
        upstream.seen.reduce((sum, { inputTokens }) => sum + inputTokens, 0),
      );
      assert.equal(total(await service.samples('claude_tool_calls_total', { component: 'logbook' })), 1);
    });

    it("gives analyze each request with its own reply's usage", async () => {
      const boots = jsonLines(await runProgram(['analyze', folder, '--format', 'json']));
      assert.deepEqual(
        boots.map((boot) => boot.claude_total),
        upstream.seen.map(({ inputTokens }) => inputTokens),
      );
    });

    it('counts nothing twice after a restart, and misses nothing that came meanwhile', async () => {
      await service.stop();
      await claude('Hello.');
      service = await startProgram(['--watch', folder], { home });
      await service.booted(1);
      await service.stop();
      assert.equal(jsonLines(await runProgram(['list', '--format', 'json'], { home })).length, 3);
      const [stats] = jsonLines(await runProgram(['stats', '--format', 'json'], { home }));
      assert.equal(stats.total.requests, upstream.seen.length);
    });
  });
}
