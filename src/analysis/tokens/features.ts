import { memo } from '../../base/memo.js';
import type { Qwen } from './qwen.js';

// The features from which a text's Claude tokens are estimated. The text is first cut into pieces, which are
// roughly words. Each Qwen3 token has a fitted weight, found by its "slot". So has each "joint", which is a
// place where two tokens or two pieces meet. The estimate is the sum of those weights. The fit in fit/ uses
// these same functions, so a change here needs a new fit.

/** How a piece begins or ends, as classes of characters: `_a` for `_name`. */
export interface Edge {
  id: number;
  fine: string;
  /** With all ASCII punctuation as one class, for the pairs that the fit saw too rarely. */
  coarse: string;
}

export interface Features {
  /**
   * Indexes into the token weights. Each token has one, its id. A token in mid-word also has its id plus the
   * vocabulary's size.
   */
  slots: number[];
  /** Names of the places where two of its tokens meet. */
  joints: string[];
  head: Edge;
  tail: Edge;
}

const IDEOGRAPH = String.raw`\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}`;
/** Each class of characters has a one-letter name. Any other character is a class of its own. */
const CLASSES = [
  { pattern: /\d/, name: '1' },
  { pattern: new RegExp(String.raw`(?=\p{L})[${IDEOGRAPH}]`, 'u'), name: 'H' },
  { pattern: /\p{L}/u, name: 'a' },
  { pattern: /\p{M}/u, name: 'm' },
  { pattern: /[\u3000-\u303f\uff00-\uffef]/, name: 'w' },
  { pattern: /[\u{10000}-\u{10ffff}]/u, name: 'e' },
  { pattern: /[^\t\n\r -~]/, name: 'u' },
];
/** A word of an alphabet, after at most one other character. */
const WORD = new RegExp(String.raw`^([^\p{L}\p{M}]?)((?![${IDEOGRAPH}])\p{L}{1,64})$`, 'u');
const CONTRACTION = /^'(?:s|t|re|ve|m|ll|d)$/i;
/** A joint inside a word is named by so many bytes on each side. */
const JOINT_REACHES = [1, 2, 4];

const classOf = memo(
  { entries: 10_000, chars: 2 },
  (char) => CLASSES.find(({ pattern }) => pattern.test(char))?.name ?? char,
);

/** There are under fifty classes, so under 2,500 edges. */
const edges = new Map<string, Edge>();

function edgeOf(fine: string): Edge {
  const edge = edges.get(fine) ?? { id: edges.size, fine, coarse: fine.replace(/[^\sa-zH\d]/g, '.') };
  edges.set(fine, edge);
  return edge;
}

function headOf([first = '', second]: Iterable<string>): Edge {
  const start = classOf(first);
  return edgeOf(second === undefined || start === 'a' || start === 'H' ? start : start + classOf(second));
}

function tailOf(piece: string): Edge {
  const isAstral = (piece.codePointAt(piece.length - 2) ?? 0) > 0xffff;
  return edgeOf(classOf(piece.slice(isAstral ? -2 : -1)));
}

/** Stands before the first piece of a text and after the last. */
export const TEXT_EDGE = edgeOf('z');
/** Claude reads digits in threes, Qwen one at a time: a digit's tail is its place in its three. */
const DIGIT_TAILS = new Map([
  ['1', edgeOf('2')],
  ['2', edgeOf('3')],
]);

/** The tail of a text that ended in `before`, once a piece that ends in `tail` is added. */
export const tailAfter = (before: Edge, tail: Edge): Edge =>
  tail.fine === '1' ? (DIGIT_TAILS.get(before.fine) ?? tail) : tail;

/** Names of the place where two pieces meet. */
export const jointsBetween = (tail: Edge, head: Edge): [string, string] => [
  `f${tail.fine}|${head.fine}`,
  `c${tail.coarse}|${head.coarse}`,
];

export function featuresOf(piece: string, ids: number[], qwen: Qwen): Features {
  const head = headOf(piece);
  const tail = tailOf(piece);
  const [, lead = '', word] = CONTRACTION.test(piece) ? [] : (WORD.exec(piece) ?? []);
  if (word === undefined) return { slots: ids, joints: [], head, tail };

  // Claude prices a word alike whatever stands before it, and Qwen knows most words only after a space.
  const wordIds = lead === ' ' ? ids : qwen.ids(` ${word}`);
  const leadIds = lead.trim() ? qwen.ids(lead) : [];
  const slots = leadIds.concat(wordIds);
  const joints: string[] = [];
  for (let index = 1; index < wordIds.length; index++) {
    const leftId = wordIds[index - 1] ?? 0;
    const left = qwen.tokenOf(leftId);
    const right = qwen.tokenOf(wordIds[index] ?? 0);
    slots.push(qwen.size + leftId);
    for (const bytes of JOINT_REACHES) joints.push(`${bytes}${left.slice(-bytes)}|${right.slice(0, bytes)}`);
  }
  return { slots, joints, head, tail };
}
