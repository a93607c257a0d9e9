import type { IncomingHttpHeaders } from 'node:http';
import type { Config } from '../../config/schema.js';
import { PROVIDER_NAMES, type ProviderName } from '../../model/provider.js';

export type Upstreams = Pick<Config, 'upstream' | `${ProviderName}Upstream`>;

/** An upstream and the path to ask it for, or the reason for which no upstream may have the request. */
export type Destination = { upstream: string; path: string } | { refusal: string };

interface UpstreamSetting {
  url: string;
  flag: string;
  provider?: ProviderName;
}

/** Each upstream that is set, with its flag. */
export function upstreamsOf(config: Upstreams): UpstreamSetting[] {
  const settings: UpstreamSetting[] = [{ url: config.upstream, flag: '--upstream' }];
  for (const provider of PROVIDER_NAMES) {
    const url = config[`${provider}Upstream`];
    if (url !== null) settings.push({ url, flag: `--${provider}-upstream`, provider });
  }
  return settings;
}

export const SIGV4_ADVICE =
  'set AWS_BEARER_TOKEN_BEDROCK to a Bedrock API key, or read the transcripts with bootgauge scan or serve --transcripts';

const PREFIX = new RegExp(`^/(${PROVIDER_NAMES.join('|')})(?=[/?]|$)`);
const BEDROCK_PATH = /^\/(?:model\/|inference-profiles\b)/;
const VERTEX_PATH = /^(?:\/v1\w*)?\/projects\/[^/]+\/locations\/([^/]+)/;
const ANTHROPIC = /^https:\/\/api\.anthropic\.com(?:[:/]|$)/i;
const AWS = /^https:\/\/[^/]*\.(?:amazonaws\.com|api\.aws)(?:[:/]|$)/i;

/** Foundry and Mantle have the API's own paths, so only a prefix or a credential shows that a request is theirs. */
function providerOfPath(path: string): ProviderName | undefined {
  if (BEDROCK_PATH.test(path)) return 'bedrock';
  return VERTEX_PATH.test(path) ? 'vertex' : undefined;
}

function providerOfCredential(headers: IncomingHttpHeaders): ProviderName | undefined {
  const credential = headers.authorization ?? headers['x-api-key']?.toString() ?? '';
  if (/^(?:Bearer )?(?:AWS4-|ABSK|bedrock-api-key-)/.test(credential)) return 'mantle';
  if (credential.startsWith('Bearer ya29.')) return 'vertex';
  return headers['api-key'] === undefined ? undefined : 'foundry';
}

/**
 * Bedrock and Vertex serve some paths from other hosts, which a client with no base URL picks for itself. This picks
 * the same host, and only ever one of the same provider.
 */
function providersHost(upstream: string, path: string): string {
  if (path.startsWith('/inference-profiles'))
    return upstream.replace(/^https:\/\/bedrock-runtime(?=\.[\w-]+\.amazonaws\.com\/?$)/, 'https://bedrock');
  const location = VERTEX_PATH.exec(path)?.[1] ?? '';
  const globalHost = /^https:\/\/aiplatform\.googleapis\.com(?=\/|$)/;
  if (/^(us|eu)$/.test(location))
    return upstream.replace(globalHost, `https://aiplatform.${location}.rep.googleapis.com`);
  if (!/^[a-z]{2,20}-[a-z]{2,20}\d{1,2}$/.test(location)) return upstream;
  return upstream.replace(globalHost, `https://${location}-aiplatform.googleapis.com`);
}

function toProvider(upstream: string, path: string): Destination {
  // Vertex's base URL ends in /v1, and a client may have been given ours with or without it.
  const hasVersionTwice = /\/v1\/?$/.test(upstream) && path.startsWith('/v1/projects/');
  return { upstream: providersHost(upstream, path), path: hasVersionTwice ? path.slice('/v1'.length) : path };
}

function choose(config: Upstreams, path: string, headers: IncomingHttpHeaders): Destination {
  const [prefix = '', named] = PREFIX.exec(path) ?? [];
  const provider = (named as ProviderName | undefined) ?? providerOfPath(path);
  const own = provider && config[`${provider}Upstream`];
  if (own) return toProvider(own, named ? path.slice(prefix.length).replace(/^(?!\/)/, '/') : path);

  // A gateway may take any provider's requests. Anthropic's API takes none, and must not be shown their keys.
  const stray = ANTHROPIC.test(config.upstream) && (provider ?? providerOfCredential(headers));
  if (!stray) return { upstream: config.upstream, path };
  return {
    refusal:
      `this request is for ${stray}, and was not sent to Anthropic's API; ` +
      `start bootgauge with --${stray}-upstream, and end the client's base URL in /${stray}`,
  };
}

/** A request chooses among the upstreams that were set, and can name no other. */
export function destinationOf(config: Upstreams, path: string, headers: IncomingHttpHeaders): Destination {
  const destination = choose(config, path, headers);
  const isSignedForUs =
    'upstream' in destination && headers.authorization?.startsWith('AWS4-') && AWS.test(destination.upstream);
  return isSignedForUs
    ? { refusal: `a SigV4 signature covers the host, so it cannot be relayed; ${SIGV4_ADVICE}` }
    : destination;
}
