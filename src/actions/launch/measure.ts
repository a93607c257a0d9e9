// Measuring is booting the real client against a stand-in for the API, and analysing the request that it sends.
import { analyse, type Capture } from '../../analysis/analyse.js';
import { loadCounter, type Counter } from '../../analysis/tokens/counter.js';
import { unconnectedServers } from '../../client/inventory.js';
import { ciUser } from '../../client/environment.js';
import { readSetup, type Setup } from '../../client/setup.js';
import type { Config } from '../../config/schema.js';
import type { Boot } from '../../model/boot.js';
import { captureBoot, type Measurement } from './capture-boot.js';
import { policyNotices } from './policy.js';
import { ENDING_SIGNALS, onSignals } from './signals.js';

export interface MeasureListeners {
  /** Something that the user should know, and that is no part of the result. */
  onNotice: (message: string) => void;
  /** A wait for the client begins. The function that this returns is called when the wait is over. */
  onWait: (activity: string) => () => void;
  /** A signal such as Ctrl-C came, and the client has been stopped. This must end the program. */
  onInterrupt: (signal: NodeJS.Signals) => never;
}

/** Says what is about to happen, before the first boot. `times` is a phrase such as " up to 15 times". */
export function announce(setup: Setup, config: Config, { onNotice }: MeasureListeners, times = ''): void {
  onNotice(
    `starting ${config.client}${times} against a local stand-in; the project's hooks and MCP servers do start`,
  );
  onNotice('nothing goes to the API, and no tokens are spent');
  for (const notice of policyNotices(setup)) onNotice(notice);
  for (const fault of setup.faults) onNotice(`Claude Code will ignore a settings file: ${fault}`);
}

/** Boots the client once. */
export async function measure(
  setup: Setup,
  config: Config,
  listeners: MeasureListeners,
  activity = 'waiting for its first request',
): Promise<Measurement> {
  // The client is in a process group of its own, which Ctrl-C does not reach, so we must stop it ourselves.
  const interrupted = new AbortController();
  const releaseSignals = onSignals(ENDING_SIGNALS, (signal) => interrupted.abort(signal));
  const endWait = listeners.onWait(activity);
  // Notices wait until the line of progress is gone.
  const notices = new Set<string>();
  try {
    return await captureBoot(setup, config, interrupted.signal, (notice) => notices.add(notice));
  } finally {
    endWait();
    releaseSignals();
    for (const notice of notices) listeners.onNotice(notice);
    if (interrupted.signal.aborted) listeners.onInterrupt(interrupted.signal.reason as NodeJS.Signals);
  }
}

/** Analyses a measurement. The client knows of more missing servers than its request names. */
export function measuredBoot({ capture, inventory }: Measurement, counter: Counter, config: Config): Boot {
  const user = ciUser();
  const headers = { ...(user && { 'x-bootgauge-user': user }), ...capture.headers };
  const boot = analyse({ ...capture, headers }, counter, config);
  const unconnected = unconnectedServers(boot, inventory);
  return unconnected.length > 0 ? { ...boot, pending_servers: unconnected } : boot;
}

/** Measures the boot of the project in this folder, as the client makes it with these arguments. */
export async function measureProject(
  clientArgs: string[],
  config: Config,
  listeners: MeasureListeners,
): Promise<{ boot: Boot; capture: Capture }> {
  const setup = readSetup(clientArgs);
  announce(setup, config, listeners);
  const measurement = await measure(setup, config, listeners);
  return { boot: measuredBoot(measurement, await loadCounter(), config), capture: measurement.capture };
}
