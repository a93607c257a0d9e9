import { execFileSync } from 'node:child_process';
import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Estimate } from '../src/analysis/tokens/weights.js';
import { cachePath } from './cache.js';

// The teacher is ctok, a Python package that counts Claude tokens. Its counts are the labels that the fit learns from.

const LABELS = cachePath('labels.jsonl');
const BATCH = 50_000;

const linesOf = (text: string) => text.split('\n').filter(Boolean);

/** Has ctok count the texts that it has not counted in an earlier run, and gives a way to look each one up. */
export function label(texts: string[]): (text: string) => Estimate {
  const saved = existsSync(LABELS) ? linesOf(readFileSync(LABELS, 'utf8')) : [];
  const counts = new Map(saved.map((line) => JSON.parse(line) as [string, [number, number]]));
  const wanted = [...new Set(texts)].filter((text) => !counts.has(text));
  for (let start = 0; start < wanted.length; start += BATCH) {
    console.error(`labelling ${start} of ${wanted.length}`);
    const batch = wanted.slice(start, start + BATCH);
    const output = execFileSync(
      cachePath('venv/bin/python'),
      [fileURLToPath(new URL('label.py', import.meta.url))],
      {
        input: batch.map((text) => `${JSON.stringify(text)}\n`).join(''),
        env: { PYTHONUTF8: '1' },
        encoding: 'utf8',
      },
    );
    const labelled = linesOf(output).map(
      (line, index) => [batch[index] ?? '', JSON.parse(line) as [number, number]] as const,
    );
    for (const [text, pair] of labelled) counts.set(text, pair);
    appendFileSync(LABELS, labelled.map((entry) => `${JSON.stringify(entry)}\n`).join(''));
  }
  return (text) => {
    const pair = counts.get(text);
    if (!pair) throw new Error(`no label for ${JSON.stringify(text)}`);
    return { 'claude-4.6': pair[0], 'claude-4.7': pair[1] };
  };
}
