// Checks that each upstream, to which the proxy would send requests, can be reached.
import { codeOf, InputError } from '../../base/errors.js';
import { providerSwitch } from '../launch/chain.js';
import { isOwnProxy } from '../../client/route.js';
import type { Setup } from '../../client/setup.js';
import { DEFAULTS, type Config } from '../../config/schema.js';
import type { Diagnosis } from '../../model/diagnosis.js';
import { routeTo } from '../../sources/proxy/agent.js';
import { upstreamsOf } from '../../sources/proxy/upstreams.js';
import { diagnosesOf, safeOrigin } from './diagnosis.js';
import { ask, probeCause } from './probe.js';

const { ok, warn, fail } = diagnosesOf('upstream');

/** Asks what the client asks when it starts. It needs no key, and any answer shows that the way is open. */
async function probe({ url, flag }: { url: string; flag: string }, config: Config): Promise<Diagnosis[]> {
  const origin = safeOrigin(url);
  if (isOwnProxy(url, config)) {
    return [fail(`${origin} is the proxy itself`, `give ${flag} the URL of the API or of your gateway`)];
  }
  try {
    const { connection, prefix, headers, via } = routeTo(url);
    const { statusCode = 0 } = await ask({
      ...connection,
      method: 'HEAD',
      path: `${prefix}/api/hello`,
      headers,
    }).finally(() => connection.agent.destroy());
    const answer = `${origin} answers with HTTP ${statusCode}${via ? `, through the proxy ${via.host}` : ''}`;
    if (statusCode === 508) return [fail(answer, `check ${flag}: it leads back to a proxy before it`)];
    if (statusCode === 407) return [fail(answer, "put the proxy's user and password in HTTPS_PROXY")];
    const isGatewayFault = statusCode >= 502 || (via && statusCode === 403);
    return [isGatewayFault ? warn(answer, `check ${flag}, and what stands before it`) : ok(answer)];
  } catch (error) {
    if (error instanceof InputError) return [fail(error.message)];
    const fix = /CERT|SIGNATURE/.test(codeOf(error) ?? '')
      ? "add your certificate authority to the system's store, or name its PEM file in NODE_EXTRA_CA_CERTS"
      : `check ${flag}, HTTPS_PROXY and NO_PROXY`;
    return [fail(`cannot reach ${origin}: ${probeCause(error)}`, fix)];
  }
}

export async function checkUpstreams(setup: Setup, config: Config): Promise<Diagnosis[]> {
  // A company that uses a cloud provider often blocks Anthropic's API.
  const isUnused = (url: string) => url === DEFAULTS.upstream && providerSwitch(setup) !== undefined;
  const used = upstreamsOf(config).filter(({ url }) => !isUnused(url));
  return (await Promise.all(used.map((upstream) => probe(upstream, config)))).flat();
}
