// Fits the estimator's weights to ctok's counts, writes them to src/analysis/tokens/weights, and scores them on other text.
import { mkdirSync, writeFileSync } from 'node:fs';
import { brotliCompressSync } from 'node:zlib';
import { createMeter } from '../src/analysis/tokens/meter.js';
import { createQwen } from '../src/analysis/tokens/qwen.js';
import { readVocabulary } from '../src/analysis/tokens/vocabulary.js';
import { byTokenizer, TOKENIZERS, weightFiles } from '../src/analysis/tokens/weights.js';
import { sum } from '../src/base/sums.js';
import { fittingSources, heldOutSources } from './corpus.js';
import { problemOf } from './problem.js';
import { lessonOf, samplesOf } from './samples.js';
import { solve } from './solve.js';
import { label } from './teacher.js';

const LEAST_TOKENS = 50;

const qwen = createQwen(await readVocabulary());
const sources = fittingSources();
const heldOut = heldOutSources();
console.table(
  sources.map(({ name, texts }) => ({ name, characters: sum(texts.map((text) => text.length)) })),
);

const samples = samplesOf(qwen, sources);
const lessons = samples.map(lessonOf);
const tests = heldOut.map(({ name, texts }) => ({ name, texts: texts.map((text) => text.trim()) }));
const countOf = label([
  ...lessons.flatMap(({ text, extras }) => [text, ...extras]),
  ...tests.flatMap(({ texts }) => texts),
]);
const problem = problemOf(qwen, samples);
console.log(`${samples.length} samples`);

const weights = byTokenizer((tokenizer) => {
  const labels = lessons.map(
    ({ text, extras }) => countOf(text)[tokenizer] - sum(extras.map((extra) => countOf(extra)[tokenizer])),
  );
  const fitted = solve(problem, labels);
  const files = weightFiles(tokenizer);
  mkdirSync(new URL('.', files.slots), { recursive: true });
  writeFileSync(files.slots, brotliCompressSync(fitted.slots));
  writeFileSync(files.joints, brotliCompressSync(JSON.stringify([...fitted.joints])));
  return fitted;
});

const meter = createMeter(qwen, weights);
const percent = (ratio = 0) => `${(100 * ratio).toFixed(2)}%`;
console.table(
  tests.flatMap(({ name, texts }) =>
    TOKENIZERS.map((tokenizer) => {
      const signed = texts
        .filter((text) => countOf(text)[tokenizer] >= LEAST_TOKENS)
        .map((text) => meter(text).estimate[tokenizer] / countOf(text)[tokenizer] - 1);
      const errors = signed.map(Math.abs).sort((a, b) => a - b);
      const mean = (values: number[]) => percent(sum(values) / values.length);
      const p95 = percent(errors[Math.floor(0.95 * errors.length)]);
      return { name, tokenizer, texts: errors.length, mean: mean(errors), p95, bias: mean(signed) };
    }),
  ),
);
