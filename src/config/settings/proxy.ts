import { integer, optional, path, port, secret, text, url } from '../setting.js';

const upstream = url('where requests go; it may have a path prefix', 'https://api.anthropic.com');

const providerUpstream = (provider: string, example: string) =>
  optional({ ...upstream, doc: `where requests for ${provider} go, such as ${example}` });

export const PROXY_SETTINGS = {
  port: port('port of the proxy; 0 takes a free one', 8788),
  host: text('address of the proxy', '127.0.0.1', 'address'),
  upstream,
  'bedrock-upstream': providerUpstream('Bedrock', 'https://bedrock-runtime.REGION.amazonaws.com'),
  'vertex-upstream': providerUpstream('Vertex', 'https://aiplatform.googleapis.com/v1'),
  'foundry-upstream': providerUpstream('Foundry', 'https://RESOURCE.services.ai.azure.com/anthropic'),
  'mantle-upstream': providerUpstream('Mantle', 'https://bedrock-mantle.REGION.api.aws/anthropic'),
  'proxy-token': secret('access token that the proxy asks for, in the x-bootgauge-token header'),
  'tls-cert': path('PEM certificate: both ports speak HTTPS'),
  'tls-key': path('PEM private key of that certificate'),
  'drain-seconds': integer('how long open streams may go on after SIGTERM', 600),
};
