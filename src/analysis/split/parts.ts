import { shift, type Cut } from './cut.js';
import { credibleOpenings } from './openings.js';
import type { Recogniser, SplitContext } from './recogniser.js';
import { findParts } from './recognisers/index.js';

export interface CutOptions {
  /** Cuts a stretch that no recogniser claims. */
  between(text: string, at: number): Cut[];
  /** Replaces `findParts` where only some kinds of part can stand. */
  find?: typeof findParts;
  /** Set inside reminder tags, where a document runs to the closing tag. */
  isTagged?: boolean;
}

/**
 * Cuts a text that the client wrote into its parts, such as the memory files and the list of skills. Each
 * part is cut further by the recogniser that knows its opening words.
 */
export function cutParts(text: string, options: CutOptions, context: SplitContext): Cut[] {
  const openings = (options.find ?? findParts)(text);
  const between = (stretch: string, at: number) => {
    const cuts = options.between(stretch, at);
    context.countCuts(cuts.length);
    return cuts;
  };
  if (openings.length === 0) return between(text, 0);
  const credible = credibleOpenings(text, openings);
  const cuts: Cut[][] = [];
  let position = 0;

  const cutUnclaimedUpTo = (end: number) => {
    const stretch = text.slice(position, end);
    // Blank lines stay with the part before them, as the tokenizer also has it.
    const start = cuts.length === 0 ? 0 : stretch.lastIndexOf('\n', stretch.search(/\S/)) + 1;
    if (/\S/.test(stretch)) cuts.push(shift(between(stretch.slice(start), position), position + start));
  };

  for (const { index, recogniser } of openings) {
    if (index < position) continue;
    cutUnclaimedUpTo(index);
    if (!recogniser.repeats) context.found.add(recogniser.kind);

    const isLast = options.isTagged && recogniser.holds === 'documents';
    const next = recogniser.holds
      ? credible.find((opening) => opening.index > index && endsPart(opening.recogniser, recogniser, context))
      : openings.find((opening) => opening.index > index);
    const part = text.slice(index, isLast ? undefined : next?.index);
    const { cuts: partCuts, end = part.length } = recogniser.read(part, context);
    context.countCuts(partCuts.length);
    cuts.push(shift(partCuts, index));
    position = index + end;
  }
  cutUnclaimedUpTo(text.length);
  return cuts.flat();
}

/** Whether an opening in a part that holds users' text is the start of the next part. */
const endsPart = (next: Recogniser, part: Recogniser, { found }: SplitContext) =>
  !found.has(next.kind) && !(next.isOrdinary && part.holds === 'documents' && next.follows !== part.kind);
