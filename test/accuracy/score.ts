import { readFileSync } from 'node:fs';
import { analyse } from '../../src/analysis/analyse.js';
import { TOKENIZERS } from '../../src/analysis/tokens/weights.js';
import { sum } from '../../src/base/sums.js';
import { inputTotal } from '../../src/model/usage.js';
import { tokensOf } from '../../src/wire/ledger.js';
import { bootRequest } from '../support/requests.js';

/** Below this, one token is more than 2% and rounding is most of the error. */
const LEAST_TOKENS = 50;

export function summarise(signedErrors) {
  const errors = signedErrors.map(Math.abs).sort((a, b) => a - b);
  return {
    count: errors.length,
    mean: sum(errors) / errors.length,
    p95: errors[Math.ceil(0.95 * errors.length) - 1],
    worst: errors.at(-1),
  };
}

const bootOf = ({ request, headers = {} }, usage, counter, calibration) =>
  analyse({ request, headers, usage }, counter, { calibration, maxRows: Infinity });

/** The error of each tool and block of some records, once calibrated to their usage. */
export const componentErrors = (records, counter, calibration) =>
  records.flatMap((record) => {
    const { components } = bootOf(record, tokensOf(record.usage), counter, calibration);
    const tokensAt = (origin) =>
      sum(components.filter((row) => row.origin === origin).map((row) => row.claude_tokens));
    return Object.entries(record.reference)
      .filter(([, tokens]) => tokens >= LEAST_TOKENS)
      .map(([origin, tokens]) => tokensAt(origin) / tokens - 1);
  });

/** The error of each whole request, estimated without its usage. */
export const totalErrors = (records, counter) =>
  records.map(
    (record) =>
      bootOf(record, null, counter, 'weighted').estimated_total / inputTotal(tokensOf(record.usage)) - 1,
  );

export function byTokenizer(records, counter) {
  const tokenizers = records.map((record) => bootOf(record, null, counter, 'weighted').tokenizer);
  return [...new Set(tokenizers)].sort().map((tokenizer) => ({
    tokenizer,
    records: records.filter((_, index) => tokenizers[index] === tokenizer),
  }));
}

/** Memory sections that we wrote, with ctok's counts. */
const SECTIONS = JSON.parse(readFileSync(new URL('sections.json', import.meta.url), 'utf8'));
const MODELS = { 'claude-4.6': 'claude-opus-4-6', 'claude-4.7': 'claude-opus-4-8' };

/** The error of the estimate of each kind of section, as a memory file of a boot. */
export function sectionErrors(counter) {
  const errorOf = (section, tokenizer) => {
    const record = bootRequest({ model: MODELS[tokenizer], memory: { 'CLAUDE.md': section.text } });
    const row = bootOf(record, null, counter, 'weighted').components.findLast(
      (each) => each.category === 'memory',
    );
    return row.estimated_tokens / section[tokenizer] - 1;
  };
  return [...new Set(SECTIONS.map(({ kind }) => kind))].flatMap((kind) =>
    TOKENIZERS.map((tokenizer) => {
      const errors = SECTIONS.filter((section) => section.kind === kind).map((section) =>
        errorOf(section, tokenizer),
      );
      return { kind, tokenizer, ...summarise(errors) };
    }),
  );
}

export const TARGETS = { mean: 0.015, p95: 0.04, total: 0.02, section: 0.08 };
export const FILES = ['claude-code.jsonl', 'recorded.jsonl'];
