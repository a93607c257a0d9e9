import { scanQueueOf } from './queue.js';

export interface BackgroundScanOptions {
  /** The file that this program was started as. */
  program: string;
  dataDir: string;
  configFile: string | undefined;
}

/**
 * Has an absolute path scanned, and does not wait for that. If a background scan of this data folder is running, the
 * path is left for it, and no other is started.
 */
export function scanInBackground(
  path: string,
  { program, dataDir, configFile }: BackgroundScanOptions,
): void {
  const queue = scanQueueOf(dataDir);
  queue.add(path);
  if (!queue.lock.take()) return;

  const args = [program, 'scan', '--background', '--data-dir', dataDir];
  if (configFile !== undefined) args.push('--config', configFile);
  const child = process
    .getBuiltinModule('node:child_process')
    .spawn(process.execPath, args, { detached: true, stdio: 'ignore', windowsHide: true })
    .on('error', () => undefined);
  child.unref();
  if (child.pid === undefined) queue.lock.release();
  else queue.lock.handTo(child.pid);
}
