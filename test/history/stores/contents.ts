import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'libsql';
import { scratch } from '../../support/scratch.js';
import { BASE_ROWS, bootOf, observedBoot, row, turnOf, usageOf } from '../observations.js';

/** A data folder that holds one of the dumps beside this file. */
export function restore(name) {
  const dataDir = scratch();
  new Database(join(dataDir, 'history.db')).exec(
    readFileSync(new URL(`${name}.sql`, import.meta.url), 'utf8'),
  );
  return dataDir;
}

// What each version-N.sql was recorded from, with TZ=UTC.

const plot = row('mcp_tool', 'mcp__charts__plot', 1000);
const LOADED = [...BASE_ROWS, plot, row('skill', 'kit:mooring', 200), row('conversation', 'prompt', 30)];

const boot = (n, rows, more) =>
  bootOf(rows, {
    id: `00000000000${n}`,
    time: `2026-12-0${n}T12:00:00.000Z`,
    session_id: `session-${n}`,
    ...more,
  });

export const BOOTS = [
  observedBoot(boot(1, BASE_ROWS)),
  observedBoot(boot(2, LOADED), {
    longContext: true,
    cacheTtl: '1h',
    source: 'bodies',
    sourceKey: 'watched',
  }),
  observedBoot(boot(3, LOADED, { scale: null, profile: { project: 'quäy', model: 'claude-next' } })),
];

export const TURNS = [
  turnOf(BOOTS[0].boot, { usage: usageOf({ cache_write_5m: 10_000, input: 200, output: 40 }) }),
  turnOf(BOOTS[1].boot, { usage: usageOf({ cache_write_1h: 11_200 }), calls: [plot] }),
  turnOf(BOOTS[1].boot, {
    time: BOOTS[2].boot.time,
    // Version 2 keeps these.
    ...{ source: 'transcript', messageId: 'msg_1', pauseMs: 86_400_000, joined: [{ ...plot, tokens: 40 }] },
    miss: { cause: 'expired', name: '', missedTokens: 2000 },
  }),
  turnOf(BOOTS[2].boot),
];
