import { bedrock } from './bedrock.js';
import { openUtf8, type Endpoint, type Protocol } from './protocol.js';
import { vertex } from './vertex.js';

// Tells from a request's URL whether it calls a model, and by which protocol: Anthropic's, Bedrock's or
// Vertex's.

/** Anthropic's own API, which gateways, Foundry and Bedrock's Mantle also speak. */
export const MESSAGES: Endpoint = { isRegional: false, toRequest: (body) => body, openReply: openUtf8 };

const messages: Protocol = (path) => (/\/v1\/messages\/?$/.test(path) ? MESSAGES : undefined);

const PROTOCOLS = [messages, bedrock, vertex];

/** Only the end of a path decides, so no more is matched, and a very long path takes no longer. */
const MAX_MATCHED_LENGTH = 2200;

const pathOf = (url: string) => url.split('?', 1)[0] ?? '';

/** The endpoint at a URL or a request target, if the request is a call of a model. */
export function endpointOf(method: string | undefined, url = ''): Endpoint | undefined {
  if (method?.toUpperCase() !== 'POST') return undefined;
  const end = pathOf(url).slice(-MAX_MATCHED_LENGTH);
  return PROTOCOLS.map((protocol) => protocol(end)).find((endpoint) => endpoint !== undefined);
}

/** The path of a URL or a request target, if the request is a call of a model. */
export const callPath = (method: string | undefined, url = ''): string | undefined =>
  endpointOf(method, url) && pathOf(url);
