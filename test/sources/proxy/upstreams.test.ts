import assert from 'node:assert/strict';
import { DEFAULTS } from '../../../src/config/schema.js';
import { outboundProxy } from '../../../src/sources/proxy/outbound.js';
import { destinationOf } from '../../../src/sources/proxy/upstreams.js';

// These are pure functions: no address here is ever contacted.

const BEDROCK = '/model/us.anthropic.claude-sonnet-4-6/invoke';
const vertex = (location) => `/projects/p/locations/${location}/publishers/anthropic/models/m:rawPredict`;

describe('where a request goes', () => {
  const all = {
    ...DEFAULTS,
    bedrockUpstream: 'https://bedrock-runtime.eu-west-1.amazonaws.com',
    vertexUpstream: 'https://aiplatform.googleapis.com/v1',
    foundryUpstream: 'https://harbour.services.ai.azure.com/anthropic',
  };
  function urlOf(config, path, headers = {}) {
    const destination = destinationOf(config, path, headers);
    return destination.refusal ?? destination.upstream + destination.path;
  }

  it('is told by its prefix, or by the shape of its path', () => {
    for (const [path, url] of [
      ['/v1/messages?beta=true', 'https://api.anthropic.com/v1/messages?beta=true'],
      [BEDROCK, all.bedrockUpstream + BEDROCK],
      [`/bedrock${BEDROCK}`, all.bedrockUpstream + BEDROCK],
      ['/bedrock/inference-profiles?a', 'https://bedrock.eu-west-1.amazonaws.com/inference-profiles?a'],
      [`/vertex${vertex('global')}`, all.vertexUpstream + vertex('global')],
      [`/v1${vertex('us-east5')}`, `https://us-east5-aiplatform.googleapis.com/v1${vertex('us-east5')}`],
      [vertex('eu'), `https://aiplatform.eu.rep.googleapis.com/v1${vertex('eu')}`],
      ['/foundry/v1/messages', `${all.foundryUpstream}/v1/messages`],
      ['/foundry?a', `${all.foundryUpstream}/?a`],
    ]) {
      assert.equal(urlOf(all, path), url);
    }
  });

  it('is never a host that its path makes up', () => {
    for (const location of ['a.test#', 'a.test?', 'a@b-c1', 'a.b-c1'])
      assert.equal(destinationOf(all, vertex(location), {}).upstream, all.vertexUpstream);
  });

  it("is never Anthropic's API, if it is a provider's", () => {
    for (const [path, headers, flag] of [
      [BEDROCK, {}, 'bedrock'],
      [vertex('global'), {}, 'vertex'],
      ['/mantle/v1/messages', {}, 'mantle'],
      ['/v1/messages', { authorization: 'Bearer ABSKdummy' }, 'mantle'],
      ['/v1/messages', { 'api-key': 'dummy' }, 'foundry'],
    ]) {
      assert.match(urlOf(DEFAULTS, path, headers), new RegExp(`was not sent .* --${flag}-upstream`));
    }
  });

  it('is the gateway, path and all, for a provider with no upstream of its own', () => {
    const gateway = { ...DEFAULTS, upstream: 'https://gateway.test' };
    for (const path of [BEDROCK, `/bedrock${BEDROCK}`])
      assert.equal(urlOf(gateway, path), gateway.upstream + path);
  });

  it('is not AWS, if it was signed for us', () => {
    assert.match(
      urlOf(all, BEDROCK, { authorization: 'AWS4-HMAC-SHA256 x' }),
      /SigV4.*AWS_BEARER_TOKEN_BEDROCK/,
    );
  });
});

describe('the outbound proxy', () => {
  const via = (url, env) => outboundProxy(new URL(url), env)?.host;

  it("is the scheme's, then HTTP_PROXY, then an ALL_PROXY that is not SOCKS", () => {
    assert.equal(via('https://a.test', { HTTPS_PROXY: 's:1', HTTP_PROXY: 'p:1' }), 's:1');
    assert.equal(via('https://a.test', { HTTP_PROXY: 'p:1', ALL_PROXY: 'all:1' }), 'p:1');
    assert.equal(via('http://a.test', { HTTPS_PROXY: 's:1', all_proxy: 'all:1' }), 'all:1');
    assert.equal(via('https://a.test', { ALL_PROXY: 'socks5h://all:1' }), undefined);
  });

  it('is passed over for what either NO_PROXY names', () => {
    const isDirect = (url, NO_PROXY) => !via(url, { HTTP_PROXY: 'p:1', no_proxy: 'other', NO_PROXY });
    for (const hosts of ['*', 'x API.a.test', '.a.test', '.api.a.test', '*.a.test', 'api.a.test:443'])
      assert.ok(isDirect('https://api.a.test', hosts), hosts);
    for (const hosts of ['', 'a.test', '.pi.a.test', 'api.a.test:80', '10.0.0.0/8'])
      assert.ok(!isDirect('https://api.a.test', hosts), hosts);
    assert.ok(isDirect('https://10.1.2.3', '10.0.0.0/8') && isDirect('https://[::1]', '::1'));
    assert.ok(!isDirect('https://11.1.2.3', '10.0.0.0/8,10.0.0.0/99,11.0.0.0/'));
  });
});
