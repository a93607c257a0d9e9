import { win32 } from 'node:path';
import { InputError } from '../base/errors.js';
import type { Launch } from './foreground.js';
import { overrideSettings } from './override.js';
import { BASE_URL, NO_PROXY_VARIABLES, providerOf, PROXY_VARIABLES, redirectTo } from './route.js';
import type { Place } from './settings-files.js';
import { lookUp, readSetup, type Setup, type Variable } from './setup.js';

/** A command line, and where in it the client's own arguments begin. */
export interface Invocation {
  /** Such as `claude`, or `npx @anthropic-ai/claude-code`. All of it, where the command is not the client. */
  head: string[];
  args: string[];
  isClient: boolean;
  /** A headless client asks for no trust, and takes the project's settings as they are. */
  isHeadless: boolean;
  setup: Setup;
}

export function readInvocation(words: string[], client: string, place?: Place): Invocation {
  const at = words.findIndex((word, index) =>
    index === 0
      ? word === client || /^claude([\d.-]*|\.exe|\.cmd)$/i.test(win32.basename(word))
      : /@anthropic-ai[\\/]claude-code/.test(word),
  );
  const end = at < 0 ? words.length : at + 1;
  const args = words.slice(end);
  const isHeadless = args.includes('-p') || args.includes('--print') || !process.stdout.isTTY;
  return { head: words.slice(0, end), args, isClient: at >= 0, isHeadless, setup: readSetup(args, place) };
}

/** A repository must not choose where the user's key goes before the user has trusted it. */
function trusted({ isHeadless, setup }: Invocation, variable: Variable): string {
  if (setup.isTrusted || isHeadless || !['project', 'local'].includes(variable.layer)) return variable.value;
  throw new InputError(
    `${variable.source} sets ${variable.name}, and Claude Code has not been told to trust this folder; ` +
      'start it here once without bootgauge',
  );
}

/** The base URL that the client would use without us. Its credentials belong there. */
export function ownBaseUrl(invocation: Invocation): string | undefined {
  const variable = lookUp(invocation.setup, BASE_URL);
  if (!variable) return undefined;
  if (!/^https?:\/\//i.test(variable.value) || !URL.canParse(variable.value)) {
    throw new InputError(`${BASE_URL} in ${variable.source} must be an http:// or https:// URL`);
  }
  if (/^x-bootgauge-token:/im.test(lookUp(invocation.setup, 'ANTHROPIC_CUSTOM_HEADERS')?.value ?? '')) {
    throw new InputError(
      `${BASE_URL} in ${variable.source} is a bootgauge service already; start the client alone`,
    );
  }
  return trusted(invocation, variable);
}

/** The client's outbound proxy, which is now ours to use. */
export function outboundVariables(invocation: Invocation): Record<string, string> {
  const variables = [...PROXY_VARIABLES, ...NO_PROXY_VARIABLES].flatMap(
    (name) => lookUp(invocation.setup, name) ?? [],
  );
  return Object.fromEntries(variables.map((variable) => [variable.name, trusted(invocation, variable)]));
}

/** What will keep requests from the proxy, or the proxy from the upstream. */
export function chainWarnings({ setup, isClient }: Invocation): string[] {
  const baseUrl = lookUp(setup, BASE_URL);
  const isFixed = baseUrl && baseUrl.layer !== 'shell' && (!isClient || baseUrl.layer === 'managed');
  const bypass = providerOf(setup) ?? (isFixed ? baseUrl : lookUp(setup, 'ANTHROPIC_UNIX_SOCKET'));
  const authority = lookUp(setup, 'NODE_EXTRA_CA_CERTS');
  return [
    bypass && `${bypass.source} sets ${bypass.name}, so Claude Code will bypass the proxy; see serve --watch`,
    authority &&
      authority.layer !== 'shell' &&
      `set ${authority.name} in the shell too: the proxy reads it there`,
    lookUp(setup, 'CLAUDE_CODE_CLIENT_CERT') &&
      'the proxy does not present CLAUDE_CODE_CLIENT_CERT to the upstream',
  ].filter((warning) => typeof warning === 'string');
}

/** The command as it must start to go through the proxy. Its arguments change only if they have to. */
export function launchThrough(
  proxyUrl: string,
  invocation: Invocation,
  env: NodeJS.ProcessEnv,
): Launch & { remove?: () => void } {
  const { head, isClient, setup } = invocation;
  const variables = redirectTo(proxyUrl, setup);
  const isOutranked = Object.keys(variables).some(
    (name) => (setup.variables.get(name)?.layer ?? 'shell') !== 'shell',
  );
  const { args, remove } =
    isClient && isOutranked ? overrideSettings(setup, variables) : { ...invocation, remove: undefined };
  const [command = '', ...first] = head;
  return { command, args: [...first, ...args], env: { ...env, ...variables }, remove };
}
