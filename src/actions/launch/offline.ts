// The environment of a client that is being measured: it must reach our stand-in, and nothing else.
import { InputError } from '../../base/errors.js';
import { BASE_URL, isOn, NO_PROXY_VARIABLES, PROVIDERS, redirectTo } from '../../client/route.js';
import { lookUp, type Setup } from '../../client/setup.js';
import { modelVariables } from './policy.js';

/** `CLAUDE_CODE_USE_*` variables that choose no provider. Any other may be a provider that is newer than we are. */
const NOT_PROVIDERS = /_(POWERSHELL_TOOL|NATIVE_FILE_SEARCH|COWORK_PLUGINS)$/;

const SOCKET = 'ANTHROPIC_UNIX_SOCKET';

const providerSwitchNames = ({ variables }: Setup) =>
  [...PROVIDERS, ...variables.keys()].filter(
    (name) => name.startsWith('CLAUDE_CODE_USE_') && !NOT_PROVIDERS.test(name),
  );

const OFFLINE_SWITCHES = {
  ANTHROPIC_API_KEY: 'bootgauge-dummy-key',
  CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: '1',
  CLAUDE_CODE_ENABLE_TELEMETRY: '0',
  ENABLE_CLAUDEAI_MCP_SERVERS: 'false',
  // A headless client would otherwise boot without a server that takes more than a moment to start.
  MCP_CONNECTION_NONBLOCKING: 'false',
};

const CLEARED = [SOCKET, 'ANTHROPIC_AUTH_TOKEN', 'CLAUDE_CODE_OAUTH_TOKEN', 'OTEL_LOG_RAW_API_BODIES'];

/** Nothing outranks managed settings, and they are not ours to work around. */
function refuseManagedRoute(setup: Setup, env: Record<string, string>): void {
  const routes = [
    ...[BASE_URL, SOCKET].map((name) => lookUp(setup, name)),
    ...NO_PROXY_VARIABLES.map((name) => setup.variables.get(name)).filter(
      (hosts) => hosts && hosts.name in env && !hosts.value.includes('127.0.0.1'),
    ),
    ...providerSwitchNames(setup)
      .map((name) => lookUp(setup, name))
      .filter(isOn),
  ];
  const fixed = routes.find((variable) => variable?.layer === 'managed');
  if (!fixed) return;
  throw new InputError(
    `${fixed.source} sets ${fixed.name}, so the request would not stay on this machine; ` +
      'use OTEL_LOG_RAW_API_BODIES=file:DIR in a real session, then bootgauge analyze DIR',
  );
}

/** The variables with which the client boots as usual, but speaks to the stand-in alone, with no real key. */
export function offlineVariables(url: string, setup: Setup, mcpTimeoutMs: number): Record<string, string> {
  const providerUrls = [...setup.variables.values()].filter(({ name }) =>
    /^ANTHROPIC_\w+_BASE_URL$/.test(name),
  );
  const env = {
    MCP_CONNECT_TIMEOUT_MS: lookUp(setup, 'MCP_CONNECT_TIMEOUT_MS')?.value ?? String(mcpTimeoutMs),
    // With this the client takes no route from any settings, those that we cannot read included. It then
    // takes no model from their `env` either, nor a managed `model`.
    CLAUDE_CODE_PROVIDER_MANAGED_BY_HOST: '1',
    ...modelVariables(setup),
    ...Object.fromEntries(providerUrls.map(({ name }) => [name, url])),
    ...Object.fromEntries([...CLEARED, ...providerSwitchNames(setup)].map((name) => [name, ''])),
    ...OFFLINE_SWITCHES,
    ...redirectTo(url, setup),
  };
  refuseManagedRoute(setup, env);
  return env;
}

/** Set when we are run from inside a session. The client sets them for itself, so no setting may name them. */
const SESSION_VARIABLES = ['CLAUDECODE', 'CLAUDE_CODE_ENTRYPOINT'];

/** The client's whole environment. A settings file can only make a variable empty; here it is left out. */
export const offlineEnvironment = (variables: Record<string, string>): NodeJS.ProcessEnv =>
  Object.fromEntries(
    Object.entries({ ...process.env, ...variables }).filter(
      ([name]) => variables[name] !== '' && !SESSION_VARIABLES.includes(name),
    ),
  );
