import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { PROVIDER_NAMES, type ProviderName } from '../sources/proxy/upstreams.js';
import { isOn } from './route.js';
import { lookUp, type Setup, type Variable } from './setup.js';

/** A cloud provider that the client is set to use, and that the proxy can stand before. */
export interface Provider {
  name: ProviderName;
  /** The switch that turns it on. */
  use: Variable;
  /** The variable that holds its base URL. */
  baseUrlName: string;
  /** Where the client goes with no base URL. Undefined if its settings do not say. */
  defaultUrl: string | undefined;
  /** Whether requests are signed with SigV4, which covers the host and so cannot be relayed. */
  isSigned: boolean;
}

export const BASE_URL_NAMES: Record<ProviderName, string> = {
  bedrock: 'ANTHROPIC_BEDROCK_BASE_URL',
  vertex: 'ANTHROPIC_VERTEX_BASE_URL',
  foundry: 'ANTHROPIC_FOUNDRY_BASE_URL',
  mantle: 'ANTHROPIC_BEDROCK_MANTLE_BASE_URL',
};

export const FOUNDRY_RESOURCE = 'ANTHROPIC_FOUNDRY_RESOURCE';

/** A value that becomes part of a host name must not be able to change the rest of it. */
const hostLabel = (value = '') => (/^[a-z\d][a-z\d-]*$/i.test(value.trim()) ? value.trim() : undefined);

function profileRegion(setup: Setup): string | undefined {
  const home = lookUp(setup, 'HOME')?.value ?? homedir();
  const profile = lookUp(setup, 'AWS_PROFILE')?.value ?? 'default';
  try {
    const text = readFileSync(
      lookUp(setup, 'AWS_CONFIG_FILE')?.value ?? join(home, '.aws', 'config'),
      'utf8',
    );
    const section = text.split(/^\s*\[(?:profile\s+)?/m).find((one) => one.startsWith(`${profile}]`));
    return /^region\s*=\s*(\S+)/m.exec(section ?? '')?.[1];
  } catch {
    return undefined;
  }
}

const awsRegion = (setup: Setup) =>
  hostLabel(
    (lookUp(setup, 'AWS_REGION') ?? lookUp(setup, 'AWS_DEFAULT_REGION'))?.value ?? profileRegion(setup),
  ) ?? 'us-east-1';

const DEFAULT_URLS: Record<ProviderName, (setup: Setup) => string | undefined> = {
  bedrock: (setup) => `https://bedrock-runtime.${awsRegion(setup)}.amazonaws.com`,
  // Each model can have its own region, so the relay takes that from the request's path.
  vertex: () => 'https://aiplatform.googleapis.com/v1',
  foundry(setup) {
    const resource = hostLabel(lookUp(setup, FOUNDRY_RESOURCE)?.value);
    return resource && `https://${resource}.services.ai.azure.com/anthropic`;
  },
  mantle: (setup) => `https://bedrock-mantle.${awsRegion(setup)}.api.aws/anthropic`,
};

/** Bedrock and Mantle can be on together, each for its own models. */
export function providersOf(setup: Setup): Provider[] {
  return PROVIDER_NAMES.flatMap((name) => {
    const use = lookUp(setup, `CLAUDE_CODE_USE_${name.toUpperCase()}`);
    if (!use || !isOn(use)) return [];
    const isSigned =
      (name === 'bedrock' || name === 'mantle') &&
      !lookUp(setup, 'AWS_BEARER_TOKEN_BEDROCK')?.value.trim() &&
      !isOn(lookUp(setup, `CLAUDE_CODE_SKIP_${name.toUpperCase()}_AUTH`));
    return [
      { name, use, baseUrlName: BASE_URL_NAMES[name], defaultUrl: DEFAULT_URLS[name](setup), isSigned },
    ];
  });
}
