import assert from 'node:assert/strict';
import { startProgram } from '../support/program.js';
import { plausibleTokens, startUpstream } from '../support/upstream.js';
import { RELEASES } from './support/releases.js';
import { createWorkspace } from './support/workspace.js';

/** Whatever a client sends beyond loopback goes to this port, where nothing listens. */
const OFFLINE = {
  AWS_EC2_METADATA_DISABLED: 'true',
  METADATA_SERVER_DETECTION: 'none',
  HTTPS_PROXY: 'http://127.0.0.1:1',
  NO_PROXY: '127.0.0.1',
};

const PROVIDERS = [
  {
    name: 'bedrock',
    variable: 'ANTHROPIC_BEDROCK_BASE_URL',
    env: { AWS_REGION: 'eu-west-1', AWS_BEARER_TOKEN_BEDROCK: 'dummy-token' },
    path: /^\/model\/[^/]+\/invoke-with-response-stream$/,
    authorization: 'Bearer dummy-token',
  },
  {
    name: 'vertex',
    variable: 'ANTHROPIC_VERTEX_BASE_URL',
    prefix: '/v1',
    env: { CLOUD_ML_REGION: 'europe-west1', ANTHROPIC_VERTEX_PROJECT_ID: 'harbour' },
    path: /^\/v1\/projects\/harbour\/locations\/europe-west1\/publishers\/anthropic\/models\/[^/]+:streamRawPredict$/,
  },
  {
    name: 'foundry',
    variable: 'ANTHROPIC_FOUNDRY_BASE_URL',
    env: { ANTHROPIC_FOUNDRY_API_KEY: 'dummy-key' },
    prefix: '/anthropic',
    path: /^\/anthropic\/v1\/messages/,
  },
  {
    name: 'mantle',
    variable: 'ANTHROPIC_BEDROCK_MANTLE_BASE_URL',
    prefix: '/anthropic',
    env: { AWS_REGION: 'eu-west-1' },
    path: /^\/anthropic\/v1\/messages/,
  },
];

const switchedTo = ({ name, env }) => ({
  ...OFFLINE,
  ...env,
  [`CLAUDE_CODE_USE_${name.toUpperCase()}`]: '1',
  [`CLAUDE_CODE_SKIP_${name.toUpperCase()}_AUTH`]: '1',
});

async function startProvider() {
  const boots = [];
  const upstream = await startUpstream((request, headers, url) => {
    const tokens = plausibleTokens(request);
    if (request.tools?.length > 0) boots.push({ url, headers, tokens });
    return { usage: { input_tokens: tokens, output_tokens: 5 } };
  });
  return Object.assign(upstream, { boots });
}

for (const release of RELEASES.slice(-1)) {
  describe(`cloud providers, with Claude Code ${release.version}`, () => {
    let upstreams;
    beforeEach(async () => (upstreams = await Promise.all(PROVIDERS.map(startProvider))));
    afterEach(() => Promise.all(upstreams.map((upstream) => upstream.close())));
    const baseUrl = (index) => upstreams[index].url + (PROVIDERS[index].prefix ?? '');

    PROVIDERS.forEach((provider, index) => {
      it(`run relays ${provider.name} to where the client would have gone`, async () => {
        const env = { ...switchedTo(provider), [provider.variable]: baseUrl(index) };
        const { status, stdout, stderr } = await createWorkspace(release).bootgauge(
          ['run', '--', 'claude', '-p', 'Hello.'],
          env,
        );
        assert.deepEqual([status, stdout], [0, 'OK\n'], stderr);
        const [{ url, headers }] = upstreams[index].boots;
        assert.match(url, provider.path);
        if (provider.authorization) assert.equal(headers.authorization, provider.authorization);
        assert.match(stderr, /\nBoot context: [\d,]+ tokens · harbour · \S*claude-/);
      });
    });

    it("run gives Foundry a base URL in place of the resource in the user's settings", async () => {
      const files = { '.claude/settings.json': { env: { ANTHROPIC_FOUNDRY_RESOURCE: 'harbour' } } };
      const args = ['run', '--upstream', baseUrl(2), '--', 'claude', '-p', 'Hello.'];
      const { stdout, stderr } = await createWorkspace(release, { files }).bootgauge(
        args,
        switchedTo(PROVIDERS[2]),
      );
      assert.equal(stdout, 'OK\n', stderr);
      assert.match(stderr, /Boot context/);
    });

    it('one service takes all four, each to its own upstream', async () => {
      const service = await startProgram(
        PROVIDERS.flatMap(({ name }, index) => [`--${name}-upstream`, baseUrl(index)]),
      );
      for (const [index, provider] of PROVIDERS.entries()) {
        const env = { ...switchedTo(provider), [provider.variable]: `${service.proxyUrl}/${provider.name}` };
        await createWorkspace(release).claude('', ['-p', 'Hello.'], env);
        const { cal_source } = (await service.booted(index + 1))[index];
        assert.equal(cal_source, 'auto');
      }
      await service.stop();
      upstreams.forEach(({ boots }, index) => {
        assert.equal(boots.length, 1);
        assert.match(boots[0].url, PROVIDERS[index].path);
      });
    });
  });
}
