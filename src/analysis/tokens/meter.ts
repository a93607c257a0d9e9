import { memo } from '../../base/memo.js';
import type { Tokenizer } from '../../model/boot.js';
import { featuresOf, jointsBetween, tailAfter, TEXT_EDGE, type Edge } from './features.js';
import type { Qwen } from './qwen.js';
import { byTokenizer, JOINT_STEP, SLOT_STEP, type Estimate, type Weights } from './weights.js';

// Adds up the fitted weights of a text's features; features.ts says what pieces, slots and joints are.
// Results are cached for each piece and for each clause, which is a short run of pieces.

export interface TextSize {
  qwenTokens: number;
  estimate: Estimate;
}

/** Counts a text's Qwen3 tokens and estimates its Claude tokens, in one pass over its pieces. */
export type Meter = (text: string) => TextSize;

/** A piece, or several in a row. */
interface Span extends TextSize {
  head: Edge;
  tail: Edge;
}

/** The sizes of the caches. Each holds several times what a large boot has, in about 10 MB. */
const PIECE_LIMITS = { entries: 40_000, chars: 128 };
const CLAUSE_LIMITS = { entries: 25_000, chars: 256 };
/** Rules and runs of spaces, which are slow to merge and often repeated. */
const LONG_PIECE_LIMITS = { entries: 500, chars: 4096 };
const MOST_JOINTS = 20_000;

export function createMeter(qwen: Qwen, weights: Record<Tokenizer, Weights>): Meter {
  const weigh = (slots: number[], joints: string[]) =>
    byTokenizer((tokenizer) => {
      const own = weights[tokenizer];
      let tokens = 0;
      for (const slot of slots) tokens += (own.slots[slot] ?? 0) * SLOT_STEP;
      for (const joint of joints) tokens += (own.joints.get(joint) ?? 0) * JOINT_STEP;
      return tokens;
    });

  const joints = new Map<number, Estimate>();
  function jointOf(tail: Edge, head: Edge): Estimate {
    const key = (tail.id << 16) | head.id;
    const known = joints.get(key);
    if (known) return known;
    if (joints.size >= MOST_JOINTS) joints.clear();
    const estimate = weigh([], jointsBetween(tail, head));
    joints.set(key, estimate);
    return estimate;
  }

  function append(span: Span, next: Span): void {
    const joint = jointOf(span.tail, next.head);
    span.qwenTokens += next.qwenTokens;
    span.estimate['claude-4.6'] += joint['claude-4.6'] + next.estimate['claude-4.6'];
    span.estimate['claude-4.7'] += joint['claude-4.7'] + next.estimate['claude-4.7'];
    span.tail = tailAfter(span.tail, next.tail);
  }

  const weighPiece = (text: string): Span => {
    const ids = qwen.ids(text);
    const { slots, joints, head, tail } = featuresOf(text, ids, qwen);
    return { qwenTokens: ids.length, estimate: weigh(slots, joints), head, tail };
  };
  const shortPieceOf = memo(PIECE_LIMITS, weighPiece);
  const longPieceOf = memo(LONG_PIECE_LIMITS, weighPiece);
  const pieceOf = (text: string) => (text.length <= PIECE_LIMITS.chars ? shortPieceOf : longPieceOf)(text);

  const clauseOf = memo(CLAUSE_LIMITS, (text): Span => {
    let clause: Span | undefined;
    for (const batch of qwen.pieces(text)) {
      for (const piece of batch) {
        if (clause) append(clause, pieceOf(piece));
        else clause = copyOf(pieceOf(piece));
      }
    }
    return clause ?? edgeSpan();
  });

  return (text) => {
    const whole = edgeSpan();
    if (text === '') return whole;
    forEachClause(text, (clause) => append(whole, clauseOf(clause)));
    append(whole, edgeSpan());
    const estimate = byTokenizer((tokenizer) => Math.max(0, whole.estimate[tokenizer]));
    return { qwenTokens: whole.qwenTokens, estimate };
  };
}

const edgeSpan = (): Span => ({
  qwenTokens: 0,
  estimate: byTokenizer(() => 0),
  head: TEXT_EDGE,
  tail: TEXT_EDGE,
});

const copyOf = ({ qwenTokens, estimate, head, tail }: Span): Span => ({
  qwenTokens,
  estimate: byTokenizer((tokenizer) => estimate[tokenizer]),
  head,
  tail,
});

/**
 * Cuts where a piece always ends. Clauses and JSON fields recur between a tool's two forms and between releases, and
 * finding one again is quicker than pre-tokenizing it.
 */
function forEachClause(text: string, visit: (clause: string) => void): void {
  const end = /[.,:;](?= )|[a-z](?=["\\\n])/g;
  let start = 0;
  for (; end.test(text); start = end.lastIndex) visit(text.slice(start, end.lastIndex));
  visit(text.slice(start));
}
