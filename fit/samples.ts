import { ByteLevelPreTokenizer } from '../src/analysis/tokens/bpe.js';
import type { Qwen } from '../src/analysis/tokens/qwen.js';
import type { Source } from './corpus.js';

/**
 * A few pieces, up to the end of a word. Short samples repeat, so few need a label, and each one says much about
 * few weights.
 */
export interface Sample {
  /** One letter that stands for the word before; empty at the start of a text. */
  before: string;
  pieces: string[];
  endsText: boolean;
  weight: number;
}

const LONGEST_CHARS = 200;
/** A token of the vocabulary counts as much as this many uses in the corpus. */
const VOCABULARY_WEIGHT = 0.5;

const standIn = (piece: string) => (/[\p{sc=Han}\p{scx=Kana}\p{sc=Hira}]$/u.test(piece) ? '中' : 'a');

function* cut(qwen: Qwen, text: string): Generator<Omit<Sample, 'weight'>> {
  const all = [...qwen.pieces(text)].flat();
  let before = '';
  let start = 0;
  for (const [index, piece] of all.entries()) {
    const next = all[index + 1];
    if (next !== undefined && (!/\p{L}$/u.test(piece) || /^[\p{L}\p{M}]/u.test(next))) continue;
    yield { before, pieces: all.slice(start, index + 1), endsText: next === undefined };
    before = standIn(piece);
    start = index + 1;
  }
}

/** Each token in the places where it is met, so that those the corpus lacks still get a weight. */
function* vocabularyTexts(qwen: Qwen): Generator<string> {
  const alphabet = (new ByteLevelPreTokenizer({}) as unknown as { byte_encoder: Record<number, string> })
    .byte_encoder;
  const byteOf = new Map(Object.entries(alphabet).map(([byte, char]) => [char, Number(byte)]));
  for (let id = 0; id < qwen.size; id++) {
    const text = Buffer.from(Array.from(qwen.tokenOf(id), (char) => byteOf.get(char) ?? 0)).toString();
    if (text.includes('\ufffd')) continue;
    if (/^[A-Z][a-z]+$/.test(text)) yield* [`a get${text}`, `a get${text}Id`];
    if (/^ [a-z]{3,}$/.test(text)) yield* [`a${text}s`, `a ${text.charAt(1).toUpperCase()}${text.slice(2)}`];
    if (/^[\p{L}\p{M}]/u.test(text)) yield standIn(text) === 'a' ? `a ${text}` : `中，${text}`;
    else yield /\p{L}$/u.test(text) ? `a${text}` : `a${text}a`;
  }
}

export function samplesOf(qwen: Qwen, sources: Source[]): Sample[] {
  const samples = new Map<string, Sample>();
  const add = (sample: Omit<Sample, 'weight'>, weight: number) => {
    const key = `${sample.before}\0${sample.pieces.join('')}\0${sample.endsText}`;
    const known = samples.get(key);
    if (known) known.weight += weight;
    else if (key.length <= LONGEST_CHARS) samples.set(key, { ...sample, weight });
  };
  for (const { texts, weight } of sources)
    for (const [index, text] of texts.entries())
      // A row may or may not end in a line break.
      for (const sample of cut(qwen, index % 2 ? text : text.trimEnd())) add(sample, weight);
  for (const text of vocabularyTexts(qwen))
    for (const sample of cut(qwen, text))
      if (sample.before) add({ ...sample, endsText: false }, VOCABULARY_WEIGHT);
  return [...samples.values()];
}

/**
 * What the teacher is shown, and the parts of it that are not the sample's. A message's last line break is
 * free, but most rows are followed by another, so a word is put after it.
 */
export function lessonOf({ before, pieces }: Sample): { text: string; extras: string[] } {
  const text = before + pieces.join('');
  const after = text.endsWith('\n') ? 'a' : '';
  return { text: text + after, extras: [before, after].filter(Boolean) };
}
