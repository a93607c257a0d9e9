import { dirname } from 'node:path';
import { dayOf } from '../../base/day.js';
import { sum } from '../../base/sums.js';
import { bestTokens, type Boot, type ComponentKey } from '../../model/boot.js';
import { causeKey } from '../../model/diff/cause.js';
import { diffBoots, largestFirst, type CauseTotal, type Change, type Diff } from '../../model/diff/diff.js';
import { takesOut } from '../../model/trim-changes.js';
import type { Trim, TrimOutcome } from '../../model/trim.js';
import { readTrims } from '../trims.js';
import type { History } from './history.js';
import { changesBy, deltaOf, isInForce, offAt } from './trim-effects.js';

// A trim is a change of settings that `bootgauge trim` applied. This file names a trim as the cause of what it changed
// in a diff, and checks on later boots whether it saved what it promised.

/** One of the client's own components has "swollen" if it doubles and gains this much: it has taken in another's text. */
const SWOLLEN_TOKENS = 1000;

export const trimsIn = (history: History): Trim[] => readTrims(dirname(history.path));

/** How a trim's cause is told: it was applied, undone, or a part of it was restored. */
function eventOf(trim: Trim, { before, after }: Diff): CauseTotal['change'] {
  if (!isInForce(trim, after)) return 'removed';
  return offAt(trim, before).length > offAt(trim, after).length ? 'changed' : 'added';
}

/** The servers among these changes that came or went whole. */
function wholeServersAmong(moved: Change[], { causes }: Diff): string[] {
  const wholeOwners = causes.filter(({ change }) => change !== 'changed').map(causeKey);
  return moved
    .filter(({ group, cause }) => group !== '' && wholeOwners.includes(causeKey(cause)))
    .map(({ group }) => group);
}

/** The diff, with the trim's changes moved from their former causes to the trim. A cause left with none is dropped. */
function withCause(diff: Diff, trim: Trim): Diff {
  const moved = changesBy(trim, diff).filter(({ cause }) => cause.kind !== 'trim');
  if (moved.length === 0) return diff;
  const cause = { kind: 'trim', name: dayOf(trim.time) } as const;
  const changes = diff.changes.map((one) => (moved.includes(one) ? { ...one, cause } : one));
  // Two trims of one day are one cause.
  const sameDay = diff.causes.find((one) => causeKey(one) === causeKey(cause));
  const servers = [...new Set([...(sameDay?.servers ?? []), ...wholeServersAmong(moved, diff)])];
  const causes = [
    ...diff.causes.filter((one) => causeKey(one) !== causeKey(cause)),
    { ...cause, change: eventOf(trim, diff), delta_tokens: 0, ...(servers.length > 0 && { servers }) },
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
  const wasRemoved = (row: ComponentKey) => offAt(trim, boot).some((change) => takesOut(change, row));
  // Denying a server's tools never took its instructions out.
  const returned = boot.components.filter((row) => row.category !== 'mcp_instructions' && wasRemoved(row));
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
    tokens: sum(returned.map(bestTokens)) + deltaOf(swollen.filter((one) => !wasRemoved(one))),
  };
}

/** How a trim stands in a boot made under it, against the last boot before it. */
export function outcomeOf(history: History, trim: Trim, boot: Boot | undefined): TrimOutcome {
  const restored = boot ? trim.changes.filter((change) => !offAt(trim, boot).includes(change)) : [];
  const head = {
    day: dayOf(trim.time),
    project: boot?.profile.project ?? trim.project,
    promised_tokens: trim.promised_tokens,
    restored: restored.map(({ name }) => name),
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
