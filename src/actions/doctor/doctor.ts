import { readSetup } from '../../client/setup.js';
import type { Config } from '../../config/schema.js';
import type { Diagnosis } from '../../model/diagnosis.js';
import { checkBaseUrl } from './base-url.js';
import { checkClient, checkOutboundProxy, checkRawBodies, checkToolSearch } from './client.js';
import { checkConfig } from './config.js';
import { checkOtlp } from './otlp.js';
import { checkPorts } from './ports.js';
import { checkStore } from './store.js';
import { checkTranscripts } from './transcripts.js';
import { checkUpstreams } from './upstream.js';

/** Runs every check of `bootgauge doctor`, and gives the diagnoses in the order in which they are shown. */
export async function examineSetup(config: Config, configFile: string | undefined): Promise<Diagnosis[]> {
  const setup = readSetup([]);
  // These three block the thread, so they come before any check that has a timeout.
  const store = await checkStore(config);
  const client = checkClient(setup, config);
  const transcripts = checkTranscripts();
  const ports = await checkPorts(config);
  const [upstream, otlp, baseUrl] = await Promise.all([
    checkUpstreams(setup, config),
    checkOtlp(),
    checkBaseUrl(setup, config),
  ]);
  return [
    checkConfig(config, configFile),
    ...ports,
    ...store,
    ...upstream,
    ...otlp,
    ...client,
    ...transcripts,
    ...baseUrl,
    ...checkToolSearch(setup),
    ...checkOutboundProxy(setup),
    ...checkRawBodies(setup, config),
  ];
}
