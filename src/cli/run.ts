import { setTimeout } from 'node:timers/promises';
import type { Command } from 'commander';
import type { Log } from '../base/log.js';
import { plural } from '../base/numbers.js';
import { printable } from '../base/text.js';
import {
  chainWarnings,
  launchThrough,
  providerSwitch,
  readInvocation,
  relayVariables,
  upstreamsFor,
} from '../actions/launch/chain.js';
import { runInForeground, type Exit } from '../actions/launch/foreground.js';
import { BASE_URL, isFirstParty, isOwnProxy } from '../client/route.js';
import { SERVER_MANAGED_ADVICE, serverManaged } from '../client/server-managed.js';
import { ciUser } from '../client/environment.js';
import { lookUp, type Setup } from '../client/setup.js';
import { keysOf, type Config } from '../config/schema.js';
import { METRIC_SETTINGS } from '../config/settings/metrics.js';
import type { Boot } from '../model/boot.js';
import { MAIN_AGENT } from '../model/profile.js';
import { bootSummary } from '../outputs/report/summary.js';
import { startService } from '../service/service.js';
import { upstreamsOf, type Upstreams } from '../sources/proxy/upstreams.js';
import { configOf, withSettings } from './options.js';
import { dieOf, written, tell } from './output.js';

const MAX_WARNINGS = 10;
/** How long a notice stays on the screen before an interactive client covers it. */
const READING_MS = 3000;

interface Seen {
  boot: Boot;
  change?: string;
}

export function define(command: Command): void {
  withSettings(command, [
    'upstream',
    'data-dir',
    'calibration',
    'min-body-bytes',
    'csv',
    'md',
    ...keysOf(METRIC_SETTINGS),
  ])
    .usage('[options] -- claude [its arguments]')
    .argument('[command...]', 'the client and its arguments (default: claude)')
    .passThroughOptions()
    .action(async (words: string[]) => {
      const exit = await run(words, configOf(command), command.getOptionValueSource('upstream') === 'cli');
      if (typeof exit === 'number') process.exitCode = exit;
      else dieOf(exit);
    });
}

/** The service for one client: a free port, no page, and no report that was not asked for. */
const privateConfig = (config: Config, upstreams: Upstreams): Config => ({
  ...config,
  ...upstreams,
  ...{ host: '127.0.0.1', port: 0, proxyToken: null, tlsCert: null, tlsKey: null },
  ...{ watch: null, transcripts: false, csv: config.csv ?? false, drainSeconds: 1 },
  // The history may be that of a service which keeps more than this command's settings would.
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

/** What to say, before the client starts or after it has left, of the server-managed settings that we turn off. */
function policyWarnings(setup: Setup): { before: string[]; after: string[] } {
  const isOurDoing = !providerSwitch(setup) && isFirstParty(lookUp(setup, BASE_URL));
  const managed = isOurDoing ? serverManaged(setup) : undefined;
  const fact = 'through run, as behind any base URL, Claude Code fetches no server-managed settings';
  return {
    before: managed?.applies === 'yes' ? [`${fact}, and ${managed.sign}; ${SERVER_MANAGED_ADVICE}`] : [],
    after:
      managed?.applies === 'unknown'
        ? [`${fact}; if your organisation has any, use bootgauge scan instead`]
        : [],
  };
}

async function run(words: string[], config: Config, isUpstreamGiven: boolean): Promise<Exit> {
  const invocation = readInvocation(words.length > 0 ? words : [config.client], config.client);
  const upstreams = upstreamsFor(invocation, config, isUpstreamGiven ? config.upstream : undefined);
  const shell = { ...process.env };
  Object.assign(process.env, relayVariables(invocation, upstreams));
  const bypasses = chainWarnings(invocation);
  const policy = policyWarnings(invocation.setup);
  const notices = [...bypasses, ...policy.before];
  for (const notice of notices) tell(notice);
  const read = setTimeout(invocation.isHeadless || notices.length === 0 ? 0 : READING_MS);
  if (upstreamsOf(upstreams).some(({ url }) => isOwnProxy(url, config))) {
    tell(`port ${config.port} is that of bootgauge serve, which will count this session a second time`);
  }

  const { log, warnings } = holdWarnings();
  const boots = new Map<string, Seen>();
  const service = await startService(privateConfig(config, upstreams), {
    log,
    web: false,
    user: ciUser(),
    onBoot: (boot, change) => boots.set(boot.id, { boot, change }),
  });
  let exit: Exit;
  let launch;
  try {
    await read;
    launch = launchThrough(service.proxyUrl, invocation, shell);
    exit = await runInForeground(launch);
  } finally {
    launch?.remove?.();
    await service.stop();
  }
  if (boots.size > 0 || bypasses.length === 0) report([...boots.values()]);
  // An interactive client has covered them since.
  const again = invocation.isHeadless ? [] : notices;
  for (const warning of [...again, ...policy.after, ...warnings]) tell(warning);
  // Dying of the client's signal would lose what a pipe has not taken yet.
  await written(process.stderr);
  return exit;
}

/** On standard error, so that the client's output can be piped. */
function report(boots: Seen[]): void {
  const first = boots.find(({ boot }) => boot.profile.agent === MAIN_AGENT) ?? boots[0];
  if (!first) {
    tell('no boot was seen: a resumed conversation has none, nor has one with no prompt');
    return;
  }
  const { boot, change } = first;
  const others = boots.length > 1 ? `; ${plural(boots.length - 1, 'later boot')}: bootgauge list` : '';
  const lines = [
    bootSummary(boot),
    printable(change ?? 'The first boot of this profile.'),
    `All of it: bootgauge show ${boot.id}${others}`,
  ];
  process.stderr.write(`\n${lines.join('\n')}\n`);
}
