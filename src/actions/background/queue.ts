// The paths that wait for a background scan, each in a small file of the data folder. A file stays until a scan has
// read its path to the end, so a scan that is killed or fails leaves its work to the next.
import { scanLockAt, type ScanLock } from './lock.js';

// The status line loads this, and an `import` of a built-in module takes longer.
const fs = process.getBuiltinModule('node:fs');
const paths = process.getBuiltinModule('node:path');

export interface ScanQueue {
  /** Only its holder may call `begin` and `finish`. */
  lock: ScanLock;
  add(path: string): void;
  isEmpty(): boolean;
  /** The paths to scan now. One that is added again from here on waits for another round. */
  begin(): string[];
  finish(): void;
}

const filesIn = (folder: string) =>
  fs.existsSync(folder) ? fs.readdirSync(folder).map((name) => paths.join(folder, name)) : [];

function moveInto(folder: string, file: string, name = paths.basename(file)): void {
  fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
  fs.renameSync(file, paths.join(folder, name));
}

export function scanQueueOf(dataDir: string): ScanQueue {
  const root = paths.join(dataDir, 'scans');
  const waiting = paths.join(root, 'waiting');
  const begun = paths.join(root, 'begun');
  return {
    lock: scanLockAt(paths.join(root, 'lock')),
    add(path) {
      const draft = paths.join(root, `draft.${process.pid}`);
      fs.mkdirSync(root, { recursive: true, mode: 0o700 });
      fs.writeFileSync(draft, path, { mode: 0o600 });
      // The file is named after the path, so a path waits once however often it is added.
      moveInto(waiting, draft, process.getBuiltinModule('node:crypto').hash('sha256', path));
    },
    isEmpty: () => filesIn(waiting).length === 0 && filesIn(begun).length === 0,
    begin() {
      for (const file of filesIn(waiting)) moveInto(begun, file);
      return filesIn(begun).map((file) => fs.readFileSync(file, 'utf8'));
    },
    finish() {
      for (const file of filesIn(begun)) fs.rmSync(file, { force: true });
    },
  };
}
