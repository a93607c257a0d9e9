import { codeOf, InputError } from '../../base/errors.js';
import { isOwnProxy } from '../../client/route.js';
import type { Config } from '../../config/schema.js';
import { routeTo } from '../../sources/proxy/agent.js';
import { findingsOf, originOf, type Finding } from './finding.js';
import { ask, probeCause } from './probe.js';

const { ok, warn, fail } = findingsOf('upstream');

/** Asks what the client asks when it starts. It needs no key, and any answer shows that the way is open. */
export async function checkUpstream(config: Config): Promise<Finding[]> {
  const origin = originOf(config.upstream);
  if (isOwnProxy(config.upstream, config)) {
    return [fail(`${origin} is the proxy itself`, 'give --upstream the URL of the API or of your gateway')];
  }
  try {
    const { connection, prefix, headers, via } = routeTo(config.upstream);
    const { statusCode = 0 } = await ask({
      ...connection,
      method: 'HEAD',
      path: `${prefix}/api/hello`,
      headers,
    }).finally(() => connection.agent.destroy());
    const answer = `${origin} answers with HTTP ${statusCode}${via ? `, through the proxy ${via.host}` : ''}`;
    if (statusCode === 407) return [fail(answer, "put the proxy's user and password in HTTPS_PROXY")];
    const isGatewayFault = statusCode >= 502 || (via && statusCode === 403);
    return [isGatewayFault ? warn(answer, 'check --upstream, and what stands before it') : ok(answer)];
  } catch (error) {
    if (error instanceof InputError) return [fail(error.message)];
    const fix = /CERT|SIGNATURE/.test(codeOf(error) ?? '')
      ? "name your certificate authority's PEM file in NODE_EXTRA_CA_CERTS"
      : 'check --upstream, HTTPS_PROXY and NO_PROXY';
    return [fail(`cannot reach ${origin}: ${probeCause(error)}`, fix)];
  }
}
