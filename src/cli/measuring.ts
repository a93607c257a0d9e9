import { analyse } from '../analysis/analyse.js';
import type { Counter } from '../analysis/tokens/counter.js';
import { unconnectedServers } from '../client/inventory.js';
import { captureBoot, type Measurement } from '../actions/launch/measure.js';
import { ciUser } from '../client/settings-files.js';
import type { Setup } from '../client/setup.js';
import { dieOf, ENDING_SIGNALS, onSignals } from '../actions/launch/signals.js';
import type { Config } from '../config/schema.js';
import type { Boot } from '../model/boot.js';
import { tell } from './output.js';

export const MEASURE_SETTINGS = ['client', 'client-timeout-seconds'] as const;

/** Counts the seconds: in place on a terminal, and now and then in a log. */
function showProgress(activity: string): () => void {
  const { isTTY, columns } = process.stderr;
  const startMs = performance.now();
  const line = () => `${activity}, ${Math.round((performance.now() - startMs) / 1000)} s`;
  const redraw = () =>
    process.stderr.write(`\r\x1b[K${`bootgauge: ${line()}`.slice(0, (columns || 80) - 1)}`);
  if (isTTY) redraw();
  const timer = isTTY ? setInterval(redraw, 1000) : setInterval(() => tell(line()), 10_000);
  return () => {
    clearInterval(timer);
    if (isTTY) process.stderr.write('\r\x1b[K');
  };
}

/** Says what is about to happen, before the first boot. */
export function announce(setup: Setup, config: Config, times = ''): void {
  tell(
    `starting ${config.client}${times} against a local stand-in; the project's hooks and MCP servers do start`,
  );
  tell('nothing goes to the API, and no tokens are spent');
  for (const fault of setup.faults) tell(`Claude Code will ignore a settings file: ${fault}`);
}

/** Boots the client once, and shows progress meanwhile. */
export async function measure(
  setup: Setup,
  config: Config,
  activity = 'waiting for its first request',
): Promise<Measurement> {
  // The client is in a process group of its own, which Ctrl-C does not reach.
  const interrupted = new AbortController();
  const release = onSignals(ENDING_SIGNALS, (signal) => interrupted.abort(signal));
  const endProgress = showProgress(activity);
  try {
    return await captureBoot(setup, config, interrupted.signal);
  } finally {
    endProgress();
    release();
    if (interrupted.signal.aborted) {
      dieOf(interrupted.signal.reason as NodeJS.Signals);
      process.exit();
    }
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
