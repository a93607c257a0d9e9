import { shift, type Cut } from './cut.js';
import { credibleOpenings } from './openings.js';
import type { Scene } from './recogniser.js';
import { findParts } from './recognisers/index.js';

export interface Place {
  /** Cuts a stretch that no recogniser claims. */
  between(text: string, at: number): Cut[];
  /** Where only some kinds of part can stand. */
  find?: typeof findParts;
  /** Whether tags close the text. The client puts nothing after a document inside them. */
  isTagged?: boolean;
}

/** Cuts a text that the client wrote into the parts that it is made of. */
export function cutParts(text: string, place: Place, scene: Scene): Cut[] {
  const openings = (place.find ?? findParts)(text);
  if (openings.length === 0) return place.between(text, 0);
  const credible = credibleOpenings(text, openings);
  const cuts: Cut[][] = [];
  let position = 0;

  const passTo = (end: number) => {
    const stretch = text.slice(position, end);
    // Blank lines stay with the part before them, as the tokenizer also has it.
    const start = cuts.length === 0 ? 0 : stretch.lastIndexOf('\n', stretch.search(/\S/)) + 1;
    if (/\S/.test(stretch)) cuts.push(shift(place.between(stretch.slice(start), position), position + start));
  };

  for (const { index, recogniser } of openings) {
    if (index < position) continue;
    passTo(index);
    if (!recogniser.repeats) scene.found.add(recogniser.kind);

    const isLast = place.isTagged && recogniser.holds === 'documents';
    const next = recogniser.holds
      ? credible.find((opening) => opening.index > index && !scene.found.has(opening.recogniser.kind))
      : openings.find((opening) => opening.index > index);
    const part = text.slice(index, isLast ? undefined : next?.index);
    const reading = recogniser.read(part, scene);
    cuts.push(shift(reading.cuts, index));
    position = index + (reading.end ?? part.length);
  }
  passTo(text.length);
  return cuts.flat();
}
