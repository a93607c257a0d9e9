// The lock that lets one background scan run at a time. It is a folder with one empty file, which is named after the
// process that holds it. A folder can be renamed into place only where there is none with a file in it, so of several
// processes that try at once, one succeeds.

// The status line loads this, and an `import` of a built-in module takes longer.
const fs = process.getBuiltinModule('node:fs');
const paths = process.getBuiltinModule('node:path');

/** The holder renews its file this often, to show that it is still at work. */
export const RENEW_MS = 5000;
/** A killed holder's id may have gone to another process, so a lock that is not renewed also lapses. */
const LAPSE_MS = 30_000;

export interface ScanLock {
  /** Whether this process now holds the lock. */
  take(): boolean;
  renew(): void;
  handTo(pid: number): void;
  release(): void;
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

function isAbandoned(holderFile: string): boolean {
  const renewedMs = fs.statSync(holderFile).mtimeMs;
  return !isRunning(Number(paths.basename(holderFile))) || Math.abs(Date.now() - renewedMs) > LAPSE_MS;
}

export function scanLockAt(folder: string): ScanLock {
  const fileOf = (pid: number | string) => paths.join(folder, String(pid));
  const ownFile = fileOf(process.pid);

  /** Throws if the lock is held. Only an abandoned holder's own file is removed, so a newer holder loses nothing. */
  function clear(): void {
    if (!fs.existsSync(folder)) return;
    for (const file of fs.readdirSync(folder).map(fileOf)) if (isAbandoned(file)) fs.rmSync(file);
    fs.rmdirSync(folder);
  }

  return {
    take() {
      const draft = `${folder}.${process.pid}`;
      try {
        clear();
        fs.mkdirSync(draft, { recursive: true, mode: 0o700 });
        fs.writeFileSync(paths.join(draft, String(process.pid)), '');
        fs.renameSync(draft, folder);
      } catch {
        fs.rmSync(draft, { recursive: true, force: true });
      }
      return fs.existsSync(ownFile);
    },
    renew() {
      try {
        fs.utimesSync(ownFile, new Date(), new Date());
      } catch {
        // The lock lapsed, perhaps while the machine slept. Two scans at once only waste work.
      }
    },
    handTo: (pid) => fs.renameSync(ownFile, fileOf(pid)),
    release: () => fs.rmSync(ownFile, { force: true }),
  };
}
