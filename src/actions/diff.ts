// Chooses the two boots that the user means, from the history or from files, and compares them.
import { existsSync } from 'node:fs';
import { InputError } from '../base/errors.js';
import { anyModel } from '../history/queries/changes.js';
import { explainedDiff } from '../history/queries/trims.js';
import type { Boot } from '../model/boot.js';
import { latestBoot, namedBoot } from './find.js';
import type { OpenedHistory } from './history.js';

interface BootChoice {
  /** Up to two ids or paths. */
  references: string[];
  /** Whether the user gave a period. The filter cannot tell, since the whole history has no first day. */
  hasPeriod: boolean;
  /** Hears of bad records in a file. */
  onFault: (fault: string) => void;
}

interface BootComparison {
  diff: ReturnType<typeof explainedDiff>;
  /** For each reference, its path if it names a file. */
  files: (string | undefined)[];
}

const STANDARD_INPUT = '-';

const isFile = (reference: string) => reference === STANDARD_INPUT || existsSync(reference);

async function bootAt(
  reference: string,
  { history, config }: OpenedHistory,
  onFault: (fault: string) => void,
): Promise<Boot> {
  if (!isFile(reference)) return namedBoot(history, reference, 'file, boot or session');
  // The tokenizer is slow to load, and only a file needs it.
  const { readBoot } = await import('../sources/files/boot.js');
  return readBoot(reference, config, onFault);
}

/** What to compare a boot with: its profile as the period began or, with no period, the last boot that differs. */
function earlierThan(boot: Boot, { history, filter }: OpenedHistory, hasPeriod: boolean): Boot | undefined {
  if (!hasPeriod) return history.previousDifferent(boot) ?? history.previous(boot);
  const baseline = history.baseline(boot, filter.since);
  return baseline?.id === boot.id ? undefined : baseline;
}

/** Takes from the history whichever of the two boots the user did not name. */
function completePair(
  [first, second]: Boot[],
  opened: OpenedHistory,
  hasPeriod: boolean,
): { before?: Boot; after?: Boot } {
  if (second) return { before: first, after: second };
  const latest = (first && opened.history.lastSized(anyModel(first.profile))) ?? latestBoot(opened);
  if (first && first.id !== latest?.id) return { before: first, after: latest };
  return { before: latest && earlierThan(latest, opened, hasPeriod), after: latest };
}

/** The result is `onlyBoot` if there is just one boot, and undefined if there is none. */
export async function compareBoots(
  opened: OpenedHistory,
  { references, hasPeriod, onFault }: BootChoice,
): Promise<BootComparison | { onlyBoot: Boot } | undefined> {
  if (references.filter((reference) => reference === STANDARD_INPUT).length > 1) {
    throw new InputError('standard input can be only one of the two boots');
  }
  const named: Boot[] = [];
  for (const reference of references) named.push(await bootAt(reference, opened, onFault));
  const { before, after } = completePair(named, opened, hasPeriod);
  if (!after) return undefined;
  if (!before) return { onlyBoot: after };
  return {
    diff: explainedDiff(opened.history, before, after),
    files: references.map((reference) => (isFile(reference) ? reference : undefined)),
  };
}
