import type { Command } from 'commander';
import type { Log } from '../base/log.js';
import { plural } from '../base/numbers.js';
import { printable } from '../base/text.js';
import {
  chainWarnings,
  launchThrough,
  outboundVariables,
  ownBaseUrl,
  readInvocation,
} from '../client/chain.js';
import { runInForeground, type Exit } from '../client/foreground.js';
import { isOwnProxy } from '../client/route.js';
import { ciUser } from '../client/settings-files.js';
import { dieOf } from '../client/signals.js';
import { keysOf, type Config } from '../config/schema.js';
import { METRIC_SETTINGS } from '../config/settings/metrics.js';
import type { Boot } from '../model/boot.js';
import { diffBoots } from '../model/diff/diff.js';
import { MAIN_AGENT } from '../model/profile.js';
import { diffSummary } from '../outputs/report/diff.js';
import { bootSummary } from '../outputs/report/summary.js';
import { startService } from '../service/service.js';
import { configOf, withSettings } from './options.js';
import { written, tell } from './output.js';

const MAX_WARNINGS = 10;

interface Seen {
  boot: Boot;
  previous?: Boot;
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
const privateConfig = (config: Config, upstream: string): Config => ({
  ...config,
  ...{ upstream, host: '127.0.0.1', port: 0, proxyToken: null, tlsCert: null, tlsKey: null },
  ...{ watch: null, csv: config.csv ?? false, drainSeconds: 1 },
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

async function run(words: string[], config: Config, isUpstreamGiven: boolean): Promise<Exit> {
  const invocation = readInvocation(words.length > 0 ? words : [config.client], config.client);
  const upstream = (isUpstreamGiven ? undefined : ownBaseUrl(invocation)) ?? config.upstream;
  const shell = { ...process.env };
  Object.assign(process.env, outboundVariables(invocation));
  for (const warning of chainWarnings(invocation)) tell(warning);
  if (isOwnProxy(upstream, config)) {
    tell(`port ${config.port} is that of bootgauge serve, which will count this session a second time`);
  }

  const { log, warnings } = holdWarnings();
  const boots = new Map<string, Seen>();
  const service = await startService(privateConfig(config, upstream), {
    log,
    web: false,
    user: ciUser(),
    onBoot: (boot, previous) => boots.set(boot.id, { boot, previous }),
  });
  let exit: Exit;
  let launch;
  try {
    launch = launchThrough(service.proxyUrl, invocation, shell);
    exit = await runInForeground(launch);
  } finally {
    launch?.remove?.();
    await service.stop();
  }
  report([...boots.values()]);
  for (const warning of warnings) tell(warning);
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
  const { boot, previous } = first;
  const others = boots.length > 1 ? `; ${plural(boots.length - 1, 'later boot')}: bootgauge list` : '';
  const lines = [
    bootSummary(boot),
    previous ? printable(diffSummary(diffBoots(previous, boot))) : 'The first boot of this profile.',
    `All of it: bootgauge show ${boot.id}${others}`,
  ];
  process.stderr.write(`\n${lines.join('\n')}\n`);
}
