// Puts our proxy into the chain between the client and wherever it would have sent its requests: the client is
// pointed at the proxy, and the proxy at the client's own base URL or cloud provider.
import { win32 } from 'node:path';
import { isatty } from 'node:tty';
import { InputError } from '../../base/errors.js';
import { isLoopback } from '../../base/listen.js';
import type { Config } from '../../config/schema.js';
import { SIGV4_ADVICE, upstreamsOf, type Upstreams } from '../../sources/proxy/upstreams.js';
import type { Launch } from './foreground.js';
import { overrideSettings } from './override.js';
import { FOUNDRY_RESOURCE, providersOf, type Provider } from '../../client/providers.js';
import {
  BASE_URL,
  exemptLoopback,
  isOn,
  NO_PROXY_VARIABLES,
  PROVIDERS,
  PROXY_VARIABLES,
  redirectTo,
} from '../../client/route.js';
import type { ClientEnvironment } from '../../client/environment.js';
import { lookUp, readSetup, type Setup, type Variable } from '../../client/setup.js';

/** A command line, and where in it the client's own arguments begin. */
export interface Invocation {
  /** The words that start the client, such as `npx @anthropic-ai/claude-code`. For any other command, all its words. */
  head: string[];
  args: string[];
  isClient: boolean;
  /** A headless client asks for no trust, and takes the project's settings as they are. */
  isHeadless: boolean;
  setup: Setup;
}

export function readInvocation(words: string[], client: string, place?: ClientEnvironment): Invocation {
  const at = words.findIndex((word, index) =>
    index === 0
      ? word === client || /^claude([\d.-]*|\.exe|\.cmd)$/i.test(win32.basename(word))
      : /@anthropic-ai[\\/]claude-code/.test(word),
  );
  const end = at < 0 ? words.length : at + 1;
  const args = words.slice(end);
  // The client inherits our standard output, and is headless where that is no terminal.
  const isHeadless = args.includes('-p') || args.includes('--print') || !isatty(1);
  return { head: words.slice(0, end), args, isClient: at >= 0, isHeadless, setup: readSetup(args, place) };
}

/** The variable's value. A repository must not choose where the user's key goes before the user has trusted it. */
function trusted({ isHeadless, setup }: Invocation, variable: Variable): string {
  if (setup.isTrusted || isHeadless || !['project', 'local'].includes(variable.layer)) return variable.value;
  throw new InputError(
    `${variable.source} sets ${variable.name}, and Claude Code has not been told to trust this folder; ` +
      'start it here once without bootgauge',
  );
}

/** The base URL that the client would use without us. Its credentials belong there. */
export function ownBaseUrl(invocation: Invocation, name = BASE_URL): string | undefined {
  const variable = lookUp(invocation.setup, name);
  if (!variable) return undefined;
  if (!/^https?:\/\//i.test(variable.value) || !URL.canParse(variable.value)) {
    throw new InputError(`${name} in ${variable.source} must be an http:// or https:// URL`);
  }
  if (/^x-bootgauge-token:/im.test(lookUp(invocation.setup, 'ANTHROPIC_CUSTOM_HEADERS')?.value ?? '')) {
    throw new InputError(
      `${name} in ${variable.source} is a bootgauge service already; start the client alone`,
    );
  }
  return trusted(invocation, variable);
}

/** The first switch that sends the client to a cloud provider, where it ignores ANTHROPIC_BASE_URL. */
export const providerSwitch = (setup: Setup): Variable | undefined =>
  PROVIDERS.map((name) => lookUp(setup, name)).find(isOn);

const relayedProviders = (setup: Setup) => providersOf(setup).filter(({ isSigned }) => !isSigned);

function providerUpstream(
  invocation: Invocation,
  { name, use, baseUrlName, defaultUrl }: Provider,
  config: Config,
): string {
  const resource = name === 'foundry' && lookUp(invocation.setup, FOUNDRY_RESOURCE);
  if (resource) trusted(invocation, resource);
  const url = ownBaseUrl(invocation, baseUrlName) ?? config[`${name}Upstream`] ?? defaultUrl;
  if (url !== undefined) return url;
  throw new InputError(`${use.source} sets ${use.name}; set ${FOUNDRY_RESOURCE} or ${baseUrlName} with it`);
}

/**
 * Where the client's requests go on to: `given` on the command line, or else where they would go without us. The
 * `upstream` setting stands for Anthropic's API, so it never gets a provider's credentials.
 */
export function upstreamsFor(invocation: Invocation, config: Config, given?: string): Upstreams {
  const { setup } = invocation;
  const upstream = given ?? (providerSwitch(setup) ? undefined : ownBaseUrl(invocation)) ?? config.upstream;
  const upstreams: Upstreams = {
    upstream,
    bedrockUpstream: null,
    vertexUpstream: null,
    foundryUpstream: null,
    mantleUpstream: null,
  };
  for (const provider of relayedProviders(setup))
    upstreams[`${provider.name}Upstream`] = given ?? providerUpstream(invocation, provider, config);
  return upstreams;
}

const TLS_VARIABLES = [
  'NODE_EXTRA_CA_CERTS',
  'NODE_TLS_REJECT_UNAUTHORIZED',
  'SSL_CERT_FILE',
  'SSL_CERT_DIR',
  'CLAUDE_CODE_CERT_STORE',
  'CLAUDE_CODE_CLIENT_CERT',
  'CLAUDE_CODE_CLIENT_KEY',
  'CLAUDE_CODE_CLIENT_KEY_PASSPHRASE',
];

/** The client's outbound proxy and certificates. Our relay makes the outbound connection, so it needs them. */
export function outboundVariables(invocation: Invocation): Record<string, string> {
  const variables = [...PROXY_VARIABLES, ...NO_PROXY_VARIABLES, ...TLS_VARIABLES]
    .map((name) => invocation.setup.variables.get(name))
    .filter((variable) => variable !== undefined);
  return Object.fromEntries(variables.map((one) => [one.name, one.value && trusted(invocation, one)]));
}

/** The same, changed so that the relay goes the client's way. The client uses one proxy for any scheme, and no ALL_PROXY. */
export function relayVariables(invocation: Invocation, upstreams: Upstreams): Record<string, string> {
  const variables = outboundVariables(invocation);
  const forHttps = variables.https_proxy || variables.HTTPS_PROXY;
  const isRemote = upstreamsOf(upstreams).every(({ url }) => !isLoopback(new URL(url).hostname));
  return {
    ...variables,
    ...(forHttps && isRemote && { http_proxy: forHttps }),
    all_proxy: '',
    ALL_PROXY: '',
  };
}

/** The variables that send the client to the proxy. Each provider has a base URL of its own. */
function redirection(proxyUrl: string, setup: Setup): Record<string, string> {
  if (!providerSwitch(setup)) return redirectTo(proxyUrl, setup);
  const providers = relayedProviders(setup);
  if (providers.length === 0) return {};
  return {
    ...Object.fromEntries(providers.map(({ name, baseUrlName }) => [baseUrlName, `${proxyUrl}/${name}`])),
    // The client refuses to have both this and a base URL.
    ...(providers.some(({ name }) => name === 'foundry') &&
      lookUp(setup, FOUNDRY_RESOURCE) && { [FOUNDRY_RESOURCE]: '' }),
    ...exemptLoopback(setup),
  };
}

/** What will keep the client's requests from the proxy. */
export function chainWarnings({ setup, isClient }: Pick<Invocation, 'setup' | 'isClient'>): string[] {
  const providers = providersOf(setup);
  const unknown = PROVIDERS.map((name) => lookUp(setup, name)).filter(
    (use) => isOn(use) && !providers.some((provider) => provider.use === use),
  );
  const fixed = (providerSwitch(setup) ? providers.map(({ baseUrlName }) => baseUrlName) : [BASE_URL])
    .map((name) => lookUp(setup, name))
    .filter((baseUrl) => baseUrl && baseUrl.layer !== 'shell' && (!isClient || baseUrl.layer === 'managed'));
  const bypass = [...unknown, ...fixed, lookUp(setup, 'ANTHROPIC_UNIX_SOCKET')].find(Boolean);
  const signed = providers.find(({ isSigned }) => isSigned)?.use;
  return [
    bypass &&
      `${bypass.source} sets ${bypass.name}, so Claude Code will bypass the proxy; use bootgauge scan or serve --transcripts`,
    signed &&
      `with ${signed.name} and no API key, requests are signed with SigV4, which cannot survive a relay, ` +
        `so Claude Code will bypass the proxy; ${SIGV4_ADVICE}`,
  ].filter((warning) => typeof warning === 'string');
}

/** The command as it must start to go through the proxy. Its arguments change only if they have to. */
export function launchThrough(
  proxyUrl: string,
  invocation: Invocation,
  env: NodeJS.ProcessEnv,
): Launch & { remove?: () => void } {
  const { head, isClient, setup } = invocation;
  const variables = redirection(proxyUrl, setup);
  // A settings file wins over the environment, so a variable that one sets must be overridden with --settings.
  const isOutranked = Object.keys(variables).some(
    (name) => (setup.variables.get(name)?.layer ?? 'shell') !== 'shell',
  );
  const { args, remove } =
    isClient && isOutranked
      ? overrideSettings(setup, variables)
      : { args: invocation.args, remove: undefined };
  const [command = '', ...headArgs] = head;
  return { command, args: [...headArgs, ...args], env: { ...env, ...variables }, remove };
}
