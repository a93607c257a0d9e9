import { extensionKey, extensionsOf, type Extension } from '../../model/extension.js';
import type { WhyProtected } from '../../client/needs/protection.js';
import { gains, isSkillRow, tokensIn, type TrialRow, type TrialRows } from './rows.js';

/** What a trial's settings did besides taking out what they should. */
export interface Harm {
  /** Something that had to stay, and went. */
  lost?: Extension;
  /** The rows that grew, largest gain first. */
  grown: TrialRow[];
}

/** The client may reword a heading or a sentence when something goes, which is no harm. */
const TOLERATED_GROWTH_TOKENS = 25;

const extensionsIn = (rows: TrialRows) => [...rows.values()].flatMap(extensionsOf);

/** Undefined if there is none. */
export function harmOf(before: TrialRows, after: TrialRows, whyProtected: WhyProtected): Harm | undefined {
  const remaining = new Set(extensionsIn(after).map(extensionKey));
  const lost = extensionsIn(before).findLast((one) => !remaining.has(extensionKey(one)) && whyProtected(one));
  // A skill that grows has got back the description that the listing's budget had dropped.
  const grown = gains(before, after).filter((row) => !isSkillRow(row) && row.category !== 'hook');
  if (!lost && tokensIn(grown) <= TOLERATED_GROWTH_TOKENS) return undefined;
  return { lost, grown: grown.sort((a, b) => b.tokens - a.tokens) };
}

/** For trials of what is doubtful, which the user has asked to see go. */
export function withoutDoubts(whyProtected: WhyProtected): WhyProtected {
  return (extension) => {
    const protection = whyProtected(extension);
    return protection?.is === 'doubtful' ? undefined : protection;
  };
}
