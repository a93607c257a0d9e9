// Tells which of the changes between two boots a trim made, or its undoing, or the restoring of one of its things.

import { sum } from '../../base/sums.js';
import { isDenyRule } from '../../client/deny-rules.js';
import type { Boot } from '../../model/boot.js';
import type { Change, Diff } from '../../model/diff/diff.js';
import { rowId } from '../../model/extension.js';
import { switchActingOn, takesOut } from '../../model/trim-changes.js';
import type { Trim, TrimChange } from '../../model/trim.js';
import { holdsIn } from '../trims.js';

type BootMoment = Pick<Boot, 'time' | 'profile'>;

const isBefore = ({ time }: BootMoment, end: string | null) =>
  end === null || Date.parse(time) < Date.parse(end);

export const isInForce = (trim: Trim, boot: BootMoment): boolean =>
  holdsIn(trim, boot.profile.project) && !isBefore(boot, trim.time) && isBefore(boot, trim.undone_time);

/** What a trim had turned off at the time of a boot. */
export const offAt = (trim: Trim, boot: BootMoment): TrimChange[] =>
  isInForce(trim, boot) ? trim.changes.filter(({ restored_time }) => isBefore(boot, restored_time)) : [];

export const deltaOf = (changes: Change[]): number => sum(changes.map(({ delta_tokens }) => delta_tokens));

const isQuoted = ({ entry }: TrimChange) => entry !== null && isDenyRule(entry);

/** The changes to the note in which auto mode quotes the deny rules. Boots that the first release stored have no name for it. */
function quotedRulesAmong(changes: Change[]): Change[] {
  const named = (...names: string[]) =>
    changes.filter(({ category, name }) => category === 'reminder' && names.includes(name));
  const rules = named('auto mode rules', 'unrecognised text');
  return rules.length > 0 ? [...rules, ...named('reminder tags')] : [];
}

export function changesBy(trim: Trim, { before, after, changes }: Diff): Change[] {
  const off = offAt(trim, after);
  const putBack = offAt(trim, before).filter((change) => !off.includes(change));
  const isTakenOutBy = (some: TrimChange[], row: Change) => some.some((change) => takesOut(change, row));
  const gone = changes.filter((row) => row.change === 'removed' && isTakenOutBy(off, row));
  const returned = changes.filter((row) => row.change === 'added' && isTakenOutBy(putBack, row));
  // A session that was open during the trim still boots as before it, so the trim may show one boot later.
  const applied = !isInForce(trim, before) || gone.length > 0 ? off : [];

  function isSideEffect(row: Change): boolean {
    if (!trim.also_changed.includes(rowId(row)) || isTakenOutBy(trim.changes, row)) return false;
    const acting = trim.changes.find(({ kind, name }) => kind === 'switch' && name === switchActingOn(row));
    const canExplain = (some: TrimChange[]) => (acting ? some.includes(acting) : some.length > 0);
    // What is put back only adds text, except that skills give up the room that they had taken in a full listing.
    const fitsReturn =
      row.delta_tokens > 0 || (row.category === 'skill' && row.change === 'shrunk' && returned.length > 0);
    return canExplain(applied) || (canExplain(putBack) && fitsReturn);
  }

  const rules = quotedRulesAmong(changes);
  const areRulesOurs = (deltaOf(rules) > 0 ? applied : putBack).some(isQuoted);
  const own = new Set([...gone, ...returned, ...(areRulesOurs ? rules : [])]);
  return changes.filter((row) => own.has(row) || isSideEffect(row));
}
