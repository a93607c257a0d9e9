import { constants } from 'node:os';
import { isatty } from 'node:tty';
import type { Log } from '../base/log.js';

/** npm passes on a Ctrl-C that its child has had too, so signals this close together are one key press. */
const ECHO_MS = 250;

/** Resolves at the first signal to stop. A second one from the keyboard ends the process at once. */
export function stopSignal(log: Log): Promise<void> {
  return new Promise((resolve) => {
    let firstMs: number | undefined;
    // Under nohup, SIGHUP must be ignored, but Node undoes that as it starts. We know nohup by the missing terminal.
    const hasTerminal = isatty(1) || isatty(2);
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
      process.on(signal, () => {
        if (signal === 'SIGHUP' && !hasTerminal) return;
        const isSecondPress = firstMs !== undefined && performance.now() - firstMs > ECHO_MS;
        if (signal === 'SIGINT' && isSecondPress) process.exit(128 + constants.signals.SIGINT);
        if (firstMs !== undefined) return;
        firstMs = performance.now();
        log.info('Stopping once open streams have ended. Ctrl-C again cuts them off.', {
          event: 'stop',
          signal,
        });
        resolve();
      });
    }
  });
}
