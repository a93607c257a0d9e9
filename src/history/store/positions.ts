import { dayOf } from '../../base/day.js';
import { storeDigest } from './fingerprint.js';
import type { Sql } from './sql.js';

// How far the sources on disk have been read. A key may hold a path, so only its digest is kept.

/** Where a reader has got to in a file. `state` is its own JSON, and null forgets the file. */
export interface SavedPosition {
  path: string;
  state: unknown;
}

export function savePosition(sql: Sql, { path, state }: SavedPosition): void {
  const row = { digest: storeDigest(path), day: dayOf(Date.now()), state: JSON.stringify(state) };
  if (state === null) sql.run('DELETE FROM positions WHERE digest = :digest', row);
  else sql.run('INSERT OR REPLACE INTO positions VALUES (:digest, :day, :state)', row);
}

/** Looks up the state of any file, as it was at the time of this call. Given `paths`, it reads the states of only those. */
export function readPositions(sql: Sql, paths?: string[]): (path: string) => unknown {
  const wanted = paths ? 'WHERE digest IN (SELECT value FROM json_each(:digests))' : '';
  const rows = sql.all<{ digest: string; state: string }>(`SELECT digest, state FROM positions ${wanted}`, {
    digests: JSON.stringify(paths?.map((path) => storeDigest(path)) ?? []),
  });
  const states = new Map(rows.map(({ digest, state }) => [digest, state]));
  return (path) => {
    const state = states.get(storeDigest(path));
    return state === undefined ? undefined : (JSON.parse(state) as unknown);
  };
}

/** Remembers a file that is read whole and once. False if it was known. */
export const markSource = (sql: Sql, sourceKey: string): boolean =>
  sql.run('INSERT OR IGNORE INTO sources VALUES (:digest, :day)', {
    digest: storeDigest(sourceKey),
    day: dayOf(Date.now()),
  }) > 0;

export const hasSource = (sql: Sql, sourceKey: string): boolean =>
  sql.all('SELECT day FROM sources WHERE digest = :digest', { digest: storeDigest(sourceKey) }).length > 0;

export const addScannedPath = (sql: Sql, path: string): boolean =>
  sql.run('INSERT OR IGNORE INTO scanned_paths VALUES (:path)', { path }) > 0;

export const scannedPaths = (sql: Sql): string[] =>
  sql.all<{ path: string }>('SELECT path FROM scanned_paths').map(({ path }) => path);
