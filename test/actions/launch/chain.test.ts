import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, realpathSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  chainWarnings,
  launchThrough,
  readInvocation,
  upstreamsFor,
} from '../../../src/actions/launch/chain.js';
import { lookUp, readSetup } from '../../../src/client/setup.js';
import { DEFAULTS } from '../../../src/config/schema.js';
import { scratch } from '../../support/scratch.js';

describe('a git worktree', () => {
  let home;
  const git = (...args) =>
    execFileSync('git', ['-c', 'user.name=t', '-c', 'user.email=t@example.test', ...args], {
      cwd: home,
      env: { PATH: process.env.PATH, HOME: home },
      stdio: 'pipe',
    });
  const setupIn = (dir) => readSetup([], { env: { HOME: home }, cwd: join(home, dir), managedDir: home });

  before(() => {
    home = realpathSync(scratch({ 'main/.claude/settings.local.json': '{"env":{"X":"main"}}' }));
    const trusted = { hasTrustDialogAccepted: true };
    const projects = { [join(home, 'main')]: trusted, [join(home, 'code')]: trusted };
    writeFileSync(join(home, '.claude.json'), JSON.stringify({ projects }));
    git('init', 'main');
    git('-C', 'main', 'commit', '--allow-empty', '-m', 'First');
    git('-C', 'main', 'worktree', 'add', '../branch');
    git('clone', 'main', 'code/clone');
  });

  it("has the main checkout's trust and local settings", () => {
    const setup = setupIn('branch');
    assert.deepEqual([setup.isTrusted, lookUp(setup, 'X').value], [true, 'main']);
  });

  it('is not what a folder becomes by saying so', () => {
    mkdirSync(join(home, 'other'));
    writeFileSync(join(home, 'other/.git'), `gitdir: ${home}/main/.git/worktrees/branch\n`);
    assert.equal(setupIn('other').isTrusted, false);
  });

  it('is unlike a clone, which the trust of the folder above does not reach', () => {
    assert.deepEqual([setupIn('code/notes').isTrusted, setupIn('code/clone').isTrusted], [true, false]);
  });
});

describe('a client of a cloud provider', () => {
  const OURS = 'http://127.0.0.1:2';
  const KEY = { AWS_BEARER_TOKEN_BEDROCK: 'dummy' };
  function invoke(env, files) {
    const home = scratch({ 'project/x': '', ...files });
    return readInvocation(['claude'], 'claude', {
      env: { HOME: home, ...env },
      cwd: join(home, 'project'),
      managedDir: home,
    });
  }
  const upstreams = (...args) =>
    upstreamsFor(invoke(...args), { ...DEFAULTS, upstream: 'https://gateway.test' });

  it("is relayed to the provider's own host, never to the upstream that stands for Anthropic", () => {
    const both = upstreams({
      CLAUDE_CODE_USE_BEDROCK: '1',
      CLAUDE_CODE_USE_MANTLE: '1',
      AWS_REGION: 'eu-west-1',
      ...KEY,
    });
    assert.equal(both.bedrockUpstream, 'https://bedrock-runtime.eu-west-1.amazonaws.com');
    assert.equal(both.mantleUpstream, 'https://bedrock-mantle.eu-west-1.api.aws/anthropic');
    const foundry = upstreams({ CLAUDE_CODE_USE_FOUNDRY: '1', ANTHROPIC_FOUNDRY_RESOURCE: 'harbour' });
    assert.equal(foundry.foundryUpstream, 'https://harbour.services.ai.azure.com/anthropic');
    assert.throws(() => upstreams({ CLAUDE_CODE_USE_FOUNDRY: '1' }), /set ANTHROPIC_FOUNDRY_RESOURCE or/);
  });

  it("has its AWS profile's region, and no region that is not one", () => {
    const files = { '.aws/config': '[default]\nregion = us-west-2\n[profile work]\nregion=eu-north-1\n' };
    const host = (env) => upstreams({ CLAUDE_CODE_USE_BEDROCK: '1', ...KEY, ...env }, files).bedrockUpstream;
    assert.match(host({}), /\.us-west-2\./);
    assert.match(host({ AWS_PROFILE: 'work' }), /\.eu-north-1\./);
    assert.match(host({ AWS_REGION: 'a.test/' }), /\.us-east-1\.amazonaws\.com$/);
  });

  it('takes no resource from a project that is not trusted', () => {
    const files = { 'project/.claude/settings.json': '{"env":{"ANTHROPIC_FOUNDRY_RESOURCE":"other"}}' };
    const asking = { ...invoke({ CLAUDE_CODE_USE_FOUNDRY: '1' }, files), isHeadless: false };
    assert.throws(() => upstreamsFor(asking, DEFAULTS), /has not been told to trust/);
  });

  it('is left to go its own way if it signs with SigV4', () => {
    const signing = invoke({ CLAUDE_CODE_USE_BEDROCK: '1' });
    assert.match(chainWarnings(signing).join(), /SigV4.*AWS_BEARER_TOKEN_BEDROCK.*transcripts/);
    assert.deepEqual(launchThrough(OURS, signing, {}).env, {});
    const withKey = invoke({ CLAUDE_CODE_USE_BEDROCK: '1', ...KEY });
    assert.deepEqual(chainWarnings(withKey), []);
    assert.deepEqual(launchThrough(OURS, withKey, {}).env, { ANTHROPIC_BEDROCK_BASE_URL: `${OURS}/bedrock` });
  });
});
