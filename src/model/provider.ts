/** The cloud providers that the proxy can relay to. Each has an upstream of its own, under the path `/NAME`. */
export const PROVIDER_NAMES = ['bedrock', 'vertex', 'foundry', 'mantle'] as const;

export type ProviderName = (typeof PROVIDER_NAMES)[number];
