// Turns the judge's verdicts into what `trim` is to try, and notes why the rest stays.

import type { Lever } from '../../client/levers.js';
import type { ExtensionVerdict } from '../../history/queries/judge.js';
import { isOfferedOnRequest, type Objection } from '../../model/advice.js';
import type { Extension } from '../../model/extension.js';

/** Something that was never called, and the lever with which to try taking it out. */
export interface TrimCandidate extends Lever {
  extension: Extension;
  /** What to try if this has no effect: another lever, or the extension's parts. */
  alternatives(): TrimCandidate[];
}

/** Notes for the report why something unused is not offered. */
export type Reject = (extension: Extension, reason: Objection['reason'], why: string) => void;

/** The user knows of these without being told. */
const UNREPORTED: Objection['reason'][] = ['used', 'kept', 'turned_off'];

export interface CandidateFacts {
  /** Whether the user has asked for this even if the default leaves it out. */
  isRequested: (extension: Extension) => boolean;
  reject: Reject;
  clientVersion: string;
}

/** The verdicts that allow an offer. Each of the others is rejected. */
export function offerable(
  verdicts: ExtensionVerdict[],
  { isRequested, reject }: CandidateFacts,
): ExtensionVerdict[] {
  return verdicts.filter(({ extension, objection }) => {
    if (!objection || (isOfferedOnRequest(objection) && isRequested(extension))) return true;
    if (!UNREPORTED.includes(objection.reason)) reject(extension, objection.reason, objection.why);
    return false;
  });
}

export const isDoubtful = ({ objection }: ExtensionVerdict): boolean => objection?.reason === 'doubtful';

/** The first thing to try for a verdict that allows an offer. */
export function candidatesOf(verdict: ExtensionVerdict, facts: CandidateFacts): TrimCandidate[] {
  const { extension } = verdict;
  function startingWith([lever, ...laterLevers]: Lever[]): TrimCandidate[] {
    if (lever) return [{ extension, ...lever, alternatives: () => startingWith(laterLevers) }];
    facts.reject(extension, 'no_effect', `Claude Code ${facts.clientVersion} loads it all the same`);
    if (extension.kind !== 'plugin' || isDoubtful(verdict)) return [];
    const parts = verdict.judgeParts();
    for (const { extension: part, objection } of parts.filter(isDoubtful)) {
      if (objection) facts.reject(part, objection.reason, objection.why);
    }
    const sureParts = parts.filter((part) => !isDoubtful(part));
    return offerable(sureParts, facts).flatMap((part) => candidatesOf(part, facts));
  }
  return startingWith(verdict.levers);
}
