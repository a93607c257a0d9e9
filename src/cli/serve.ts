import type { Command } from 'commander';
import { createLog } from '../base/log.js';
import { keepHeapsSmall } from '../service/heaps.js';
import { stopSignal } from '../service/signals.js';
import { configOf, SERVICE_SETTINGS, withSettings } from './options.js';

const LAST_LOG_MS = 2000;

export function define(command: Command): void {
  withSettings(command, SERVICE_SETTINGS).action(async () => {
    const config = configOf(command);
    const log = createLog(config);
    const stopAsked = stopSignal(log);
    // Loading the service would otherwise grow this thread's young generation for good.
    keepHeapsSmall();
    const [{ startService }, { logStart }] = await Promise.all([
      import('../service/service.js'),
      import('../service/announce.js'),
    ]);
    const service = await startService(config, { log });
    logStart(log, service, config);
    await stopAsked;
    const { isStored } = await service.stop();
    if (!isStored) process.exitCode = 1;
    // The program ends once its log is written, but whoever reads the log may never take it.
    setTimeout(() => process.exit(), LAST_LOG_MS);
  });
}
