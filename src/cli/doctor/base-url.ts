import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { decodeText } from '../../base/decode.js';
import { isLoopback } from '../../base/listen.js';
import { BASE_URL, isFirstParty, isOwnProxy, providerOf } from '../../client/route.js';
import { lookUp, type Setup, type Variable } from '../../client/setup.js';
import type { Config } from '../../config/schema.js';
import { findingsOf, originOf, type Finding } from './finding.js';
import { isListening } from './probe.js';

const { ok, note, warn, fail } = findingsOf('base URL');

const SHELL_FILES = [
  '.profile',
  '.bash_profile',
  '.bashrc',
  '.zshenv',
  '.zprofile',
  '.zshrc',
  '.config/fish/config.fish',
];
const ASSIGNMENT = /^\s*(?:export\s+|set\s+-\w+\s+)?ANTHROPIC_BASE_URL[= ]\s*["']?([^\s"';]+)/;
const DEAD_FIX = 'start the service, or remove the variable and use bootgauge run -- claude';

/** The base URLs that a new shell would get, whether or not this one has them. */
function inShellFiles(): { value: string; source: string }[] {
  return SHELL_FILES.flatMap((name) => {
    const path = join(homedir(), name);
    try {
      const values = decodeText(readFileSync(path))
        .split('\n')
        .map((line) => ASSIGNMENT.exec(line)?.[1]);
      return values.flatMap((value, index) => (value ? { value, source: `${path}:${index + 1}` } : []));
    } catch {
      return [];
    }
  });
}

const isDead = async (url: string) =>
  URL.canParse(url) && isLoopback(new URL(url).hostname) && !(await isListening(new URL(url)));

const deadMessage = ({ value, source }: Pick<Variable, 'value' | 'source'>) =>
  `${source} sets ${BASE_URL} to ${originOf(value)}, where nothing listens`;

async function describe(baseUrl: Variable | undefined, config: Config): Promise<Finding> {
  if (!baseUrl) return ok(`${BASE_URL} is not set; bootgauge run -- claude sets it for one client`);
  const { value, layer, source } = baseUrl;
  const setting = `${source} sets ${BASE_URL} to ${originOf(value)}`;
  if (!/^https?:\/\//i.test(value) || !URL.canParse(value)) {
    return fail(`${BASE_URL} in ${source} is not an http:// or https:// URL`, 'correct it or remove it');
  }
  if (await isDead(value)) return fail(deadMessage(baseUrl), DEAD_FIX);
  if (isOwnProxy(value, config)) return ok(`${setting}, the proxy`);
  if (layer === 'shell') {
    return note(
      `${setting}, which is not this proxy`,
      'bootgauge run chains to it; give it to serve as --upstream',
    );
  }
  const fix =
    layer === 'managed'
      ? 'nothing overrides managed settings; use serve --watch'
      : 'use bootgauge run -- claude, or move that URL to --upstream';
  return warn(`${setting}; a settings file wins over the shell, so the client bypasses the proxy`, fix);
}

export async function checkBaseUrl(setup: Setup, config: Config): Promise<Finding[]> {
  const provider = providerOf(setup);
  if (provider) {
    const message = `${provider.source} sets ${provider.name}, so the client ignores ${BASE_URL}`;
    return [warn(message, 'use serve --watch; measure works as it is')];
  }
  const baseUrl = lookUp(setup, BASE_URL);
  const findings = [await describe(baseUrl, config)];
  for (const line of inShellFiles())
    if (await isDead(line.value)) findings.push(warn(deadMessage(line), DEAD_FIX));
  if (!isFirstParty(baseUrl)) {
    const message =
      'a custom base URL turns off Remote Control and server-managed settings, and can shrink the 1M window';
    findings.push(note(message, 'add [1m] to the model for the window; serve --watch needs no base URL'));
  }
  return findings;
}
