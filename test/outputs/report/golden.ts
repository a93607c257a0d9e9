import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';

/** Holds text to a file. With UPDATE_GOLDEN=1 the file is written instead, to be reviewed as a diff. */
export function assertGolden(text, file) {
  if (process.env.UPDATE_GOLDEN === '1') {
    mkdirSync(new URL('.', file), { recursive: true });
    writeFileSync(file, text);
  }
  assert.equal(text, readFileSync(file, 'utf8'), 'if the change is meant, run again with UPDATE_GOLDEN=1');
}
