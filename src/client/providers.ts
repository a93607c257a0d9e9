import { homedir } from 'node:os';
import { join } from 'node:path';
import { PROVIDER_NAMES, type ProviderName } from '../model/provider.js';
import { readFileText } from './files.js';
import { isOn } from './route.js';
import { lookUp, type Setup, type Variable } from './setup.js';

/** A cloud provider that the client is set to use, and that the proxy can relay to. */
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

/** The region that the AWS config file gives the profile in use. */
function profileRegion(setup: Setup): string | undefined {
  // Unlike the client itself, the AWS library prefers HOME on Windows too.
  const home = lookUp(setup, 'HOME')?.value || homedir();
  const profile = lookUp(setup, 'AWS_PROFILE')?.value ?? 'default';
  const text = readFileText(lookUp(setup, 'AWS_CONFIG_FILE')?.value ?? join(home, '.aws', 'config'));
  const section = text.split(/^\s*\[(?:profile\s+)?/m).find((one) => one.startsWith(`${profile}]`));
  return /^region\s*=\s*(\S+)/m.exec(section ?? '')?.[1];
}

function awsRegion(setup: Setup): string {
  const variable = lookUp(setup, 'AWS_REGION') ?? lookUp(setup, 'AWS_DEFAULT_REGION');
  return hostLabel(variable?.value ?? profileRegion(setup)) ?? 'us-east-1';
}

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

/** On AWS the client signs its requests, unless it has a bearer token or is told to send no credentials. */
function signsRequests(name: ProviderName, setup: Setup): boolean {
  return (
    (name === 'bedrock' || name === 'mantle') &&
    !lookUp(setup, 'AWS_BEARER_TOKEN_BEDROCK')?.value.trim() &&
    !isOn(lookUp(setup, `CLAUDE_CODE_SKIP_${name.toUpperCase()}_AUTH`))
  );
}

/** The providers that are turned on. Bedrock and Mantle can be on together, each for its own models. */
export function providersOf(setup: Setup): Provider[] {
  const providers: Provider[] = [];
  for (const name of PROVIDER_NAMES) {
    const use = lookUp(setup, `CLAUDE_CODE_USE_${name.toUpperCase()}`);
    if (!use || !isOn(use)) continue;
    providers.push({
      name,
      use,
      baseUrlName: BASE_URL_NAMES[name],
      defaultUrl: DEFAULT_URLS[name](setup),
      isSigned: signsRequests(name, setup),
    });
  }
  return providers;
}
