// Checks where the client would send its requests: to the API, to our proxy, to a gateway, or to nothing.
import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { decodeText } from '../../base/decode.js';
import { isLoopback } from '../../base/listen.js';
import { chainWarnings, providerSwitch } from '../launch/chain.js';
import { providersOf } from '../../client/providers.js';
import { BASE_URL, isFirstParty, isOwnProxy } from '../../client/route.js';
import { SERVER_MANAGED_ADVICE, serverManaged } from '../../client/server-managed.js';
import { lookUp, type Setup, type Variable } from '../../client/setup.js';
import { DEFAULTS, type Config } from '../../config/schema.js';
import type { Diagnosis } from '../../model/diagnosis.js';
import { diagnosesOf, safeOrigin } from './diagnosis.js';
import { isListening } from './probe.js';

const { ok, note, warn, fail } = diagnosesOf('base URL');

const SHELL_FILES = [
  '.profile',
  '.bash_profile',
  '.bashrc',
  '.zshenv',
  '.zprofile',
  '.zshrc',
  '.config/fish/config.fish',
];
const ASSIGNMENT = /^\s*(?:export\s+|set\s+-\w+\s+)?(ANTHROPIC_\w*BASE_URL)[= ]\s*["']?([^\s"';]+)/;
const DEAD_FIX = 'start the service, or remove the variable and use bootgauge run claude';

type BaseUrlSetting = Pick<Variable, 'name' | 'value' | 'source'>;

/** A file that cannot be read has no lines. */
function linesOf(path: string): string[] {
  try {
    return decodeText(readFileSync(path)).split('\n');
  } catch {
    return [];
  }
}

/** The base URLs that a new shell would get, whether or not this one has them. */
function inShellFiles(): BaseUrlSetting[] {
  const settings: BaseUrlSetting[] = [];
  for (const file of SHELL_FILES) {
    const path = join(homedir(), file);
    for (const [index, line] of linesOf(path).entries()) {
      const [, name, value] = ASSIGNMENT.exec(line) ?? [];
      if (name && value) settings.push({ name, value, source: `${path}:${index + 1}` });
    }
  }
  return settings;
}

/** Whether the URL is on this machine, and nothing listens there. */
const isDead = async (url: string) =>
  URL.canParse(url) && isLoopback(new URL(url).hostname) && !(await isListening(new URL(url)));

const deadMessage = ({ name, value, source }: BaseUrlSetting) =>
  `${source} sets ${name} to ${safeOrigin(value)}, where nothing listens`;

async function describe(setup: Setup, name: string, flag: string, config: Config): Promise<Diagnosis> {
  const baseUrl = lookUp(setup, name);
  if (!baseUrl) return ok(`${name} is not set; bootgauge run claude sets it for one client`);
  const { value, layer, source } = baseUrl;
  const setting = `${source} sets ${name} to ${safeOrigin(value)}`;
  if (!/^https?:\/\//i.test(value) || !URL.canParse(value)) {
    return fail(`${name} in ${source} is not an http:// or https:// URL`, 'correct it or remove it');
  }
  if (await isDead(value)) return fail(deadMessage(baseUrl), DEAD_FIX);
  if (isOwnProxy(value, config)) return ok(`${setting}, the proxy`);
  if (layer === 'shell') {
    return note(
      `${setting}, which is not this proxy`,
      `bootgauge run chains to it; give it to serve as ${flag}`,
    );
  }
  const fix =
    layer === 'managed'
      ? 'nothing overrides managed settings; use serve --transcripts'
      : `use bootgauge run claude, or move that URL to ${flag}`;
  return warn(`${setting}; a settings file wins over the shell, so the client bypasses the proxy`, fix);
}

async function checkProviders(setup: Setup, config: Config): Promise<Diagnosis[]> {
  const diagnoses = diagnosesOf('provider');
  const bypasses = chainWarnings({ setup, isClient: true }).map((warning) => diagnoses.warn(warning));
  const relayed = providersOf(setup).filter(({ isSigned }) => !isSigned);
  const described = relayed.map(async ({ name, use, baseUrlName, defaultUrl }) => {
    const flag = `--${name}-upstream`;
    const baseUrl = lookUp(setup, baseUrlName)?.value;
    const isServed = baseUrl !== undefined && isOwnProxy(baseUrl, config);
    const hasUpstream = config[`${name}Upstream`] !== null || config.upstream !== DEFAULTS.upstream;
    const hasPrefix = isServed && new URL(baseUrl).pathname.startsWith(`/${name}`);
    const fix = `give serve ${flag} ${defaultUrl ?? 'URL'}, and end ${baseUrlName} in /${name}`;
    // The proxy tells Bedrock and Vertex by their own paths. The other two need the prefix.
    const isMisrouted =
      (name === 'foundry' || name === 'mantle') && config[`${name}Upstream`] !== null && !hasPrefix;
    return [
      isServed && (!hasUpstream || isMisrouted)
        ? diagnoses.fail(`the proxy would not send this client's requests to ${name}`, fix)
        : diagnoses.ok(
            `${use.source} sets ${use.name}, which run relays as it is${isServed ? '' : `; or ${fix}`}`,
          ),
      await describe(setup, baseUrlName, flag, config),
    ];
  });
  return [...bypasses, ...(await Promise.all(described)).flat()];
}

function checkLostFeatures(setup: Setup): Diagnosis[] {
  const managed = serverManaged(setup);
  const hasBaseUrl = !isFirstParty(lookUp(setup, BASE_URL));
  const message =
    'a custom base URL turns off Remote Control and server-managed settings, and can shrink the 1M window';
  const lost = `${hasBaseUrl ? 'the base URL turns' : 'run and the proxy would turn'} off server-managed settings`;
  return [
    ...(hasBaseUrl
      ? [note(message, 'add [1m] to the model for the window; serve --transcripts needs no base URL')]
      : []),
    ...(managed.applies === 'yes' ? [warn(`${lost}, and ${managed.sign}`, SERVER_MANAGED_ADVICE)] : []),
  ];
}

export async function checkBaseUrl(setup: Setup, config: Config): Promise<Diagnosis[]> {
  const hasProvider = providerSwitch(setup) !== undefined;
  const diagnoses = hasProvider
    ? await checkProviders(setup, config)
    : [await describe(setup, BASE_URL, '--upstream', config)];
  for (const setting of inShellFiles())
    if (await isDead(setting.value)) diagnoses.push(warn(deadMessage(setting), DEAD_FIX));
  return hasProvider ? diagnoses : [...diagnoses, ...checkLostFeatures(setup)];
}
