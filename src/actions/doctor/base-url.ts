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
const DEAD_FIX = 'start the service, or remove the variable and use bootgauge run -- claude';

/** The base URLs that a new shell would get, whether or not this one has them. */
function inShellFiles(): Pick<Variable, 'name' | 'value' | 'source'>[] {
  return SHELL_FILES.flatMap((file) => {
    const path = join(homedir(), file);
    try {
      const matches = decodeText(readFileSync(path))
        .split('\n')
        .map((line) => ASSIGNMENT.exec(line) ?? []);
      return matches.flatMap(([, name, value], index) =>
        name && value ? { name, value, source: `${path}:${index + 1}` } : [],
      );
    } catch {
      return [];
    }
  });
}

const isDead = async (url: string) =>
  URL.canParse(url) && isLoopback(new URL(url).hostname) && !(await isListening(new URL(url)));

const deadMessage = ({ name, value, source }: Pick<Variable, 'name' | 'value' | 'source'>) =>
  `${source} sets ${name} to ${safeOrigin(value)}, where nothing listens`;

async function describe(setup: Setup, name: string, flag: string, config: Config): Promise<Diagnosis> {
  const baseUrl = lookUp(setup, name);
  if (!baseUrl) return ok(`${name} is not set; bootgauge run -- claude sets it for one client`);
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
      : `use bootgauge run -- claude, or move that URL to ${flag}`;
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
    // Bedrock and Vertex are known by their paths too.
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
  for (const line of inShellFiles())
    if (await isDead(line.value)) diagnoses.push(warn(deadMessage(line), DEAD_FIX));
  return hasProvider ? diagnoses : [...diagnoses, ...checkLostFeatures(setup)];
}
