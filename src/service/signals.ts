import { constants } from 'node:os';
import { isatty } from 'node:tty';
import type { Log } from '../base/log.js';

const ECHO_MS = 250;

/** Resolves at the first signal to stop. A second one from the keyboard ends the process at once. */
export function stopSignal(log: Log): Promise<void> {
  return new Promise((resolve) => {
    let firstMs: number | undefined;
    // Node forgets that nohup has SIGHUP ignored. But nohup also takes the output off the terminal.
    const hasTerminal = isatty(1) || isatty(2);
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
      process.on(signal, () => {
        if (signal === 'SIGHUP' && !hasTerminal) return;
        // npm passes on a Ctrl-C that its child has had too, so the same key press comes twice.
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
