// The variables that decide where Claude Code sends its requests, and how to set them so that we get the requests.

import { isLoopback } from '../base/listen.js';
import { hostAndPortOf } from '../base/url.js';
import type { Config } from '../config/schema.js';
import { lookUp, type Setup, type Variable } from './setup.js';

export const BASE_URL = 'ANTHROPIC_BASE_URL';
export const TOOL_SEARCH = 'ENABLE_TOOL_SEARCH';
export const PROXY_VARIABLES = [
  'HTTPS_PROXY',
  'https_proxy',
  'HTTP_PROXY',
  'http_proxy',
  'ALL_PROXY',
  'all_proxy',
];
export const NO_PROXY_VARIABLES = ['NO_PROXY', 'no_proxy'];

/** The variables that each send the client to a cloud provider or a gateway, in place of the API. */
export const PROVIDERS = [
  'BEDROCK',
  'VERTEX',
  'FOUNDRY',
  'MANTLE',
  'ANTHROPIC_AWS',
  'ANTHROPIC_GOOGLE_CLOUD',
  'GATEWAY',
].map((name) => `CLAUDE_CODE_USE_${name}`);

/** Whether the client takes a variable for turned on. */
export const isOn = (variable?: Variable): boolean => /^(1|true|yes|on)$/i.test(variable?.value.trim() ?? '');

/** Whether the client takes this base URL for the API itself. */
export const isFirstParty = (baseUrl?: Variable): boolean =>
  !baseUrl || (URL.canParse(baseUrl.value) && new URL(baseUrl.value).host === 'api.anthropic.com');

/** Whether a URL is where `serve` listens with this config. */
export function isOwnProxy(url: string, config: Config): boolean {
  if (!URL.canParse(url)) return false;
  const { host, port } = hostAndPortOf(new URL(url));
  return port === config.port && (isLoopback(host) || host === config.host);
}

/**
 * Some releases stop deferring tools behind any base URL, which would change the boot that we measure. So tool
 * search is turned on, unless the user has a gateway: there it is off without us too, and may not work.
 */
function keepToolSearch(setup: Setup): Record<string, string> {
  return !lookUp(setup, TOOL_SEARCH) && isFirstParty(lookUp(setup, BASE_URL))
    ? { [TOOL_SEARCH]: 'true' }
    : {};
}

/** The client sends even loopback requests to its outbound proxy, which would then get the prompts. */
export function exemptLoopback(setup: Setup): Record<string, string> {
  const exempt = new Set(NO_PROXY_VARIABLES.map((name) => lookUp(setup, name)?.value).filter(Boolean));
  if (exempt.has('*') || !PROXY_VARIABLES.some((name) => lookUp(setup, name))) return {};
  const hosts = [...exempt, '127.0.0.1'].join(',');
  return Object.fromEntries(NO_PROXY_VARIABLES.map((name) => [name, hosts]));
}

/** The variables that send the client to a server of ours on 127.0.0.1, and change nothing else. */
export const redirectTo = (url: string, setup: Setup): Record<string, string> => ({
  [BASE_URL]: url,
  ...keepToolSearch(setup),
  ...exemptLoopback(setup),
});
