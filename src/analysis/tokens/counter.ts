import { hash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { stringOf } from '../../base/json.js';
import type { Component } from '../../model/boot.js';
import { digestOf } from '../../model/digest.js';
import { shortName } from '../../model/names.js';
import type { MessagesRequest, Tool } from '../../wire/request.js';
import type { Form, Row } from '../split/row.js';
import { createMeter, type Meter } from './meter.js';
import { guessBlock, guessServerTool, type Guess } from './opaque.js';
import { framingOf, type Framing } from './overhead.js';
import { createQwen } from './qwen.js';
import { descriptionForm, escaped, escapesTools, toolForm } from './tool-form.js';
import { readVocabulary } from './vocabulary.js';
import { byTokenizer, readWeights, type Estimate } from './weights.js';

// Counts each row's tokens with the Qwen3 tokenizer, which is public, and estimates them for Claude's, which
// are not.

export interface CountedRow extends Omit<Component, 'estimated_tokens' | 'claude_tokens'> {
  estimate: Estimate;
  basis: 'text' | Guess['basis'];
}

/** A request as numbers and names, with no text. */
export interface Counted {
  model: string;
  framing: Framing;
  rows: CountedRow[];
  /** Qwen3 tokens of the rows that no recogniser knows. */
  unrecognisedTokens: number;
}

export interface Counter {
  count(rows: Row[], request: MessagesRequest): Counted;
}

type RowSize = Pick<CountedRow, 'qwen_tokens' | 'estimate' | 'basis' | 'hash' | 'definition_hash'>;

/** How the model reads the non-ASCII characters of a tool. */
type Spelling = 'plain' | 'escaped';

/** The rows of about a hundred different boots, in about 6 MB. */
const REMEMBERED_ROWS = 20_000;

/** No real tool is this long. A longer one is estimated as it was sent, which spares several copies of it. */
const MAX_REWRITTEN_CHARS = 500_000;

export async function loadCounter(): Promise<Counter> {
  const meter = createMeter(createQwen(await readVocabulary()), byTokenizer(readWeights));
  const sizes = new LRUCache<string, RowSize>({ max: REMEMBERED_ROWS });

  // The splitter gives an unchanged row the same `form` object again, so its count is found without hashing
  // its text.
  const lastCounts = new WeakMap<
    Form,
    { text: string; endsBlock: boolean; spelling: Spelling; size: RowSize }
  >();

  function rowSizeOf(row: Row, endsBlock: boolean, spelling: Spelling): RowSize {
    const last = lastCounts.get(row.form);
    if (last?.text === row.text && last.endsBlock === endsBlock && last.spelling === spelling)
      return last.size;
    if (row.form.kind === 'opaque') {
      const guess = row.category === 'api_overhead' ? guessServerTool : guessBlock;
      return { qwen_tokens: 0, hash: digestOf(row.text), ...guess(row.form.source) };
    }
    const key = `${row.form.kind} ${endsBlock} ${spelling} ${hash('sha256', row.text, 'base64')}`;
    let size = sizes.get(key);
    if (!size) {
      size = measure(row, endsBlock, spelling, meter);
      sizes.set(key, size);
    }
    lastCounts.set(row.form, { text: row.text, endsBlock, spelling, size });
    return size;
  }

  return {
    count(rows, request) {
      const spelling = escapesTools(request.model) ? 'escaped' : 'plain';
      let unrecognisedTokens = 0;
      const counted = rows.map((row, index): CountedRow => {
        const { category, name, plugin, group, origin } = row;
        const { qwen_tokens, hash, definition_hash, estimate, basis } = rowSizeOf(
          row,
          rows[index + 1]?.origin !== origin,
          spelling,
        );
        if (row.unrecognised) unrecognisedTokens += qwen_tokens;
        const shownHash = category === 'conversation' ? '' : hash;
        return {
          category,
          name,
          plugin,
          group,
          origin,
          qwen_tokens,
          hash: shownHash,
          definition_hash,
          estimate,
          basis,
        };
      });
      return { model: request.model, framing: framingOf(request), rows: counted, unrecognisedTokens };
    },
  };
}

function measure(row: Row, endsBlock: boolean, spelling: Spelling, meter: Meter): RowSize {
  const size = meter(row.text);
  const hash = digestOf(row.text);
  if (row.text.length > MAX_REWRITTEN_CHARS)
    return { qwen_tokens: size.qwenTokens, estimate: size.estimate, basis: 'text', hash };

  const textAsRead = modelsText(row, endsBlock, spelling);
  const { estimate } = textAsRead === row.text ? size : meter(textAsRead);
  const definition_hash = row.form.kind === 'tool' ? definitionHash(row.form.tool, row.text) : undefined;
  return { qwen_tokens: size.qwenTokens, estimate, basis: 'text', hash, definition_hash };
}

/**
 * A hash that stays the same when a tool is renamed. The name is removed everywhere, as a description often
 * mentions it.
 */
function definitionHash(tool: Tool, text: string): string {
  const name = shortName(stringOf(tool.name) ?? '').replace(/\W/g, '.');
  return digestOf(name === '' ? text : text.replace(new RegExp(`\\b${name}\\b`, 'g'), ''));
}

/** A row as the model reads it. */
function modelsText({ form, text }: Row, endsBlock: boolean, spelling: Spelling): string {
  if (form.kind === 'tool' || form.kind === 'description') {
    const json = form.kind === 'tool' ? toolForm(form.tool) : descriptionForm(text);
    return spelling === 'escaped' ? escaped(json) : json;
  }
  if (form.kind === 'free') return '';
  // The line break at the end of a block is part of the frame that follows it.
  return endsBlock && text.endsWith('\n') ? text.replace(/\n{1,8}$/, '') : text;
}
