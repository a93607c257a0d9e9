import type { Capture } from '../analysis/analyse.js';
import { captureBoot } from '../client/measure.js';
import { readSetup } from '../client/setup.js';
import { dieOf, ENDING_SIGNALS, onSignals } from '../client/signals.js';
import type { Config } from '../config/schema.js';
import { tell } from './output.js';

export const MEASURE_SETTINGS = ['client', 'client-timeout-seconds'] as const;

/** Counts the seconds: in place on a terminal, and now and then in a log. */
function showProgress(): () => void {
  const { isTTY } = process.stderr;
  const startMs = performance.now();
  const line = () => `waiting for its first request, ${Math.round((performance.now() - startMs) / 1000)} s`;
  const timer = isTTY
    ? setInterval(() => process.stderr.write(`\rbootgauge: ${line()}`), 1000)
    : setInterval(() => tell(line()), 10_000);
  return () => {
    clearInterval(timer);
    if (isTTY) process.stderr.write('\r\x1b[K');
  };
}

/** Boots the client for `measure` and `check`, and says what is going on. */
export async function measure(clientArgs: string[], config: Config): Promise<Capture> {
  const setup = readSetup(clientArgs);
  for (const fault of setup.faults) tell(`Claude Code will ignore a settings file: ${fault}`);
  tell(`starting ${config.client} against a local stand-in; the project's hooks and MCP servers do start`);
  tell('nothing goes to the API, and no tokens are spent');

  // The client is in a process group of its own, which Ctrl-C does not reach.
  const interrupted = new AbortController();
  const release = onSignals(ENDING_SIGNALS, (signal) => interrupted.abort(signal));
  const endProgress = showProgress();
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
