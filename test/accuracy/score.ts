import { hash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { analyse } from '../../src/analysis/analyse.js';
import { TOKENIZERS } from '../../src/analysis/tokens/weights.js';
import { sum } from '../../src/base/sums.js';
import { inputTotal } from '../../src/model/usage.js';
import { tokensOf } from '../../src/wire/counts.js';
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

/**
 * The references count each tool as it is spelt. These are the tokens that ctok adds to a tool, known by its
 * name and the digest of its description, on the models that read it with `\uXXXX` escapes.
 */
const ESCAPES = JSON.parse(readFileSync(new URL('escapes.json', import.meta.url), 'utf8'));

function referenceOf({ request, reference }) {
  if (!/(sonnet|haiku)-4-5/.test(request.model)) return reference;
  const corrected = request.tools.map(({ name, description }, index) => {
    const escapes = ESCAPES[`${name} ${hash('sha256', description).slice(0, 8)}`] ?? 0;
    return [`/tools/${index}`, reference[`/tools/${index}`] + escapes];
  });
  return { ...reference, ...Object.fromEntries(corrected) };
}

/** The error of each tool and block of some records, once calibrated to their usage. */
export const componentErrors = (records, counter, calibration) =>
  records.flatMap((record) => {
    const { components } = bootOf(record, tokensOf(record.usage), counter, calibration);
    const tokensAt = (origin) =>
      sum(components.filter((row) => row.origin === origin).map((row) => row.claude_tokens));
    return Object.entries(referenceOf(record))
      .filter(([, tokens]) => tokens >= LEAST_TOKENS)
      .map(([origin, tokens]) => tokensAt(origin) / tokens - 1);
  });

/** The error of each whole request, estimated without its usage. */
export const totalErrors = (records, counter) =>
  records.map(
    (record) =>
      bootOf(record, null, counter, 'weighted').estimated_total / inputTotal(tokensOf(record.usage)) - 1,
  );

/** The recordings that are boots of Claude Code or of pi. The others are lists of tools, and tests of caching. */
export const isBoot = ({ source }) => /claude-agent-sdk|claude-code|pi-coding-agent/.test(source);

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

export const TARGETS = { mean: 0.015, p95: 0.04, total: 0.02, boot: 0.01, section: 0.08 };
export const FILES = ['claude-code.jsonl', 'recorded.jsonl'];
