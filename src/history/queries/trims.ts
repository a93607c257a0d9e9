import { dirname } from 'node:path';
import { dayOf } from '../../base/day.js';
import { sum } from '../../base/sums.js';
import { bestTokens, type Boot, type ComponentKey } from '../../model/boot.js';
import { causeKey } from '../../model/diff/cause.js';
import { diffBoots, largestFirst, type Change, type Diff } from '../../model/diff/diff.js';
import { extensionKey, isPartOf, rowId } from '../../model/extension.js';
import type { Trim, TrimOutcome } from '../../model/trim.js';
import { readTrims } from '../trims.js';
import type { History } from './history.js';

// A trim is a change of settings that `bootgauge trim` applied. This file names a trim as the cause of what it changed
// in a diff, and checks on later boots whether it saved what it promised.

/** One of the client's own components has "swollen" if it doubles and gains this much: it has taken in another's text. */
const SWOLLEN_TOKENS = 1000;

export const trimsIn = (history: History): Trim[] => readTrims(dirname(history.path));

export const isInForce = (trim: Trim, { time, profile }: Pick<Boot, 'time' | 'profile'>): boolean =>
  (trim.scope === 'user' || trim.project === profile.project) &&
  Date.parse(time) >= Date.parse(trim.time) &&
  (trim.undone_time === null || Date.parse(time) < Date.parse(trim.undone_time));

const wasRemoved = (trim: Trim, row: ComponentKey) =>
  trim.removed.some((one) => isPartOf(row, extensionKey(one)));
const deltaOf = (changes: Change[]) => sum(changes.map(({ delta_tokens }) => delta_tokens));

/** The changes that a trim made, or that its undoing made. */
function changesBy(trim: Trim, { before, after, changes }: Diff): Change[] {
  const wasInForce = isInForce(trim, before);
  const isNowInForce = isInForce(trim, after);
  if (!wasInForce && !isNowInForce) return [];
  // A trim shrinks what it removed, and its undoing brings that back.
  const hasRightSign = ({ delta_tokens }: Change) => (isNowInForce ? delta_tokens < 0 : delta_tokens >= 0);
  const own = changes.filter((one) => wasRemoved(trim, one) && hasRightSign(one));
  // A session that was open during the trim still boots as before it, so the trim may show one boot later.
  if (wasInForce === isNowInForce && own.length === 0) return [];
  return changes.filter((one) => own.includes(one) || trim.also_changed.includes(rowId(one)));
}

/** The diff, with the trim's changes moved from their former causes to the trim. A cause left with none is dropped. */
function withCause(diff: Diff, trim: Trim): Diff {
  const moved = changesBy(trim, diff).filter(({ cause }) => cause.kind !== 'trim');
  if (moved.length === 0) return diff;
  const cause = { kind: 'trim', name: dayOf(trim.time) } as const;
  const changes = diff.changes.map((one) => (moved.includes(one) ? { ...one, cause } : one));
  const causes = [
    ...diff.causes.filter((one) => causeKey(one) !== causeKey(cause)),
    {
      ...cause,
      change: isInForce(trim, diff.after) ? ('added' as const) : ('removed' as const),
      delta_tokens: 0,
    },
  ].flatMap((total) => {
    const isIts = (one: Change) => causeKey(one.cause) === causeKey(total);
    if (total.kind === 'trim') return { ...total, delta_tokens: deltaOf(changes.filter(isIts)) };
    const isSpent =
      moved.some(isIts) && !changes.some(isIts) && total.kind !== 'client_release' && total.kind !== 'model';
    return isSpent ? [] : { ...total, delta_tokens: total.delta_tokens - deltaOf(moved.filter(isIts)) };
  });
  return { ...diff, causes: largestFirst(causes), changes };
}

/** As `diffBoots`, with a trim as the cause of what it changed. */
export const diffWithTrims = (before: Boot, after: Boot, trims: Trim[]): Diff =>
  trims.reduce(withCause, diffBoots(before, after));

/**
 * Signs that a later release works against a trim: what it removed is back, or other text has swollen. They are no
 * proof, since the history cannot tell what that release would send without the trim.
 */
function backfireIn(trim: Trim, boot: Boot, sinceTrim: Diff, realised: number): TrimOutcome['backfire'] {
  if ([trim.client_version, sinceTrim.before.client_version].includes(boot.client_version)) return null;
  // Denying a server's tools never took its instructions out.
  const returned = boot.components.filter(
    (row) => row.category !== 'mcp_instructions' && wasRemoved(trim, row),
  );
  const grown = sinceTrim.changes.filter(
    ({ change, cause }) => change === 'grown' && cause.kind === 'client_release',
  );
  const swollen =
    deltaOf(grown) > Math.max(realised, SWOLLEN_TOKENS)
      ? grown
      : grown.filter((one) => one.delta_tokens >= Math.max(one.before_tokens, SWOLLEN_TOKENS));
  if (returned.length + swollen.length === 0) return null;
  return {
    client_version: boot.client_version,
    returned: [...new Set(returned.map(({ name, group }) => group || name))],
    swollen: swollen.map(({ name }) => name),
    tokens: sum(returned.map(bestTokens)) + deltaOf(swollen.filter((one) => !wasRemoved(trim, one))),
  };
}

/** How a trim stands in a boot made under it, against the last boot before it. */
export function outcomeOf(history: History, trim: Trim, boot: Boot | undefined): TrimOutcome {
  const head = {
    day: dayOf(trim.time),
    project: boot?.profile.project ?? trim.project,
    promised_tokens: trim.promised_tokens,
  };
  const before = boot && history.previous({ ...boot, time: trim.time });
  if (!before) return { ...head, realised_tokens: null, backfire: null };
  const diff = diffBoots(before, boot);
  // Subtracting from 0 avoids the -0 that a plain minus would give.
  const realised = 0 - deltaOf(changesBy(trim, diff));
  return { ...head, realised_tokens: realised, backfire: backfireIn(trim, boot, diff, realised) };
}

/** A diff that names trims, with the outcome of each that acted in it or that a release in it works against. */
export function explainedDiff(history: History, before: Boot, after: Boot): Diff & { trims: TrimOutcome[] } {
  const trims = trimsIn(history);
  const plain = diffBoots(before, after);
  const outcomes = trims
    .filter((trim) => isInForce(trim, after))
    .map((trim) => ({ isCause: changesBy(trim, plain).length > 0, outcome: outcomeOf(history, trim, after) }))
    .filter(({ isCause, outcome }) => isCause || outcome.backfire);
  return { ...trims.reduce(withCause, plain), trims: outcomes.map(({ outcome }) => outcome) };
}
