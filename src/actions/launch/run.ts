// Runs the client through a proxy of its own, which lives as long as the client does.
import { setTimeout } from 'node:timers/promises';
import type { Log } from '../../base/log.js';
import { BASE_URL, isFirstParty, isOwnProxy } from '../../client/route.js';
import { SERVER_MANAGED_ADVICE, serverManaged } from '../../client/server-managed.js';
import { ciUser } from '../../client/environment.js';
import { lookUp, type Setup } from '../../client/setup.js';
import type { Config } from '../../config/schema.js';
import type { RelayedBoot } from '../../model/run.js';
import { startService } from '../../service/service.js';
import { upstreamsOf, type Upstreams } from '../../sources/proxy/upstreams.js';
import {
  chainWarnings,
  launchThrough,
  providerSwitch,
  readInvocation,
  relayVariables,
  upstreamsFor,
} from './chain.js';
import { runInForeground, type Exit } from './foreground.js';

interface RunOptions {
  /** An upstream that the user chose for this run. It wins over the client's own base URL. */
  upstream: string | undefined;
  /** Gets what the user should read before the client starts. */
  onNotice: (message: string) => void;
}

export interface RunOutcome {
  exit: Exit;
  boots: RelayedBoot[];
  /** Whether the client's settings keep its requests from the proxy. The user has been told so. */
  isBypassed: boolean;
  /** What the user should read now that the client has left. */
  warnings: string[];
}

const MAX_WARNINGS = 10;
/** How long a notice stays on the screen before an interactive client covers it. */
const READING_MS = 3000;

/** The service for one client: a free port, no page, and no report that was not asked for. */
const privateConfig = (config: Config, upstreams: Upstreams): Config => ({
  ...config,
  ...upstreams,
  host: '127.0.0.1',
  port: 0,
  proxyToken: null,
  tlsCert: null,
  tlsKey: null,
  watch: null,
  transcripts: false,
  csv: config.csv ?? false,
  drainSeconds: 1,
  // Nothing is deleted, since the history may be that of a service which keeps more than our settings would.
  retentionDays: 0,
});

/** The terminal is the client's, so what the service has to say waits until the client has left. */
function holdWarnings(): { log: Log; warnings: Set<string> } {
  const warnings = new Set<string>();
  const hold = (message: string) => {
    if (warnings.size < MAX_WARNINGS) warnings.add(message);
  };
  return { log: { info: () => undefined, warn: hold, error: hold }, warnings };
}

/**
 * Behind our proxy the client fetches none of its organisation's server-managed settings. If we know that it has
 * some, the user is told before the client starts. If we cannot tell, the user is told after it has left.
 */
function policyWarnings(setup: Setup): { before: string[]; after: string[] } {
  const wouldFetch = !providerSwitch(setup) && isFirstParty(lookUp(setup, BASE_URL));
  const managed = wouldFetch ? serverManaged(setup) : undefined;
  const fact = 'through run, as behind any base URL, Claude Code fetches no server-managed settings';
  return {
    before: managed?.applies === 'yes' ? [`${fact}, and ${managed.sign}; ${SERVER_MANAGED_ADVICE}`] : [],
    after:
      managed?.applies === 'unknown'
        ? [`${fact}; if your organisation has any, use bootgauge scan instead`]
        : [],
  };
}

/** `words` are the client's command and its arguments. With none, the configured client is run. */
export async function runClient(
  words: string[],
  config: Config,
  { upstream, onNotice }: RunOptions,
): Promise<RunOutcome> {
  const invocation = readInvocation(words.length > 0 ? words : [config.client], config.client);
  const upstreams = upstreamsFor(invocation, config, upstream);
  // Our relay reads its outbound proxy from the environment, but the client must get the shell's as it was.
  const shellEnvironment = { ...process.env };
  Object.assign(process.env, relayVariables(invocation, upstreams));

  const bypasses = chainWarnings(invocation);
  const policy = policyWarnings(invocation.setup);
  const notices = [...bypasses, ...policy.before];
  for (const notice of notices) onNotice(notice);
  const noticesRead = setTimeout(invocation.isHeadless || notices.length === 0 ? 0 : READING_MS);
  if (upstreamsOf(upstreams).some(({ url }) => isOwnProxy(url, config))) {
    onNotice(`port ${config.port} is that of bootgauge serve, which will count this session a second time`);
  }

  const { log, warnings } = holdWarnings();
  const boots = new Map<string, RelayedBoot>();
  const service = await startService(privateConfig(config, upstreams), {
    log,
    web: false,
    user: ciUser(),
    onBoot: (boot, change) => boots.set(boot.id, { boot, change }),
  });
  let exit: Exit;
  let launch;
  try {
    await noticesRead;
    launch = launchThrough(service.proxyUrl, invocation, shellEnvironment);
    exit = await runInForeground(launch);
  } finally {
    launch?.remove?.();
    await service.stop();
  }
  // An interactive client has drawn over the notices, so they are given again.
  const coveredNotices = invocation.isHeadless ? [] : notices;
  return {
    exit,
    boots: [...boots.values()],
    isBypassed: bypasses.length > 0,
    warnings: [...coveredNotices, ...policy.after, ...warnings],
  };
}
