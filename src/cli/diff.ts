import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { InputError } from '../base/errors.js';
import { anyModel } from '../history/queries/changes.js';
import { explainedDiff } from '../history/queries/trims.js';
import type { Boot } from '../model/boot.js';
import { renderDiff } from '../outputs/report/diff.js';
import type { Format } from '../outputs/report/table.js';
import {
  latestBoot,
  namedBoot,
  report,
  explain,
  withHistory,
  withProfile,
  type OpenedHistory,
} from './history-options.js';
import { withFormat } from './options.js';
import { reportFault } from './output.js';

const isFile = (reference: string) => reference === '-' || existsSync(reference);

async function bootAt(reference: string, { history, config }: OpenedHistory): Promise<Boot> {
  if (!isFile(reference)) return namedBoot(history, reference, 'file, boot or session');
  // The tokenizer is slow to load, and only a file needs it.
  const { readBoot } = await import('../sources/files/boot.js');
  return readBoot(reference, config, reportFault);
}

/** The boot from which a boot's change is told. */
function earlierThan(boot: Boot, { history, filter }: OpenedHistory): Boot | undefined {
  if (filter.since === undefined) return history.previousDifferent(boot) ?? history.previous(boot);
  const baseline = history.baseline(boot, filter.since);
  return baseline?.id === boot.id ? undefined : baseline;
}

/** The boots to compare. The first is missing when the second has nothing before it. */
async function pairOf(references: string[], opened: OpenedHistory): Promise<(Boot | undefined)[]> {
  if (references.filter((reference) => reference === '-').length > 1) {
    throw new InputError('standard input can be only one of the two boots');
  }
  const boots: Boot[] = [];
  for (const reference of references) boots.push(await bootAt(reference, opened));
  const [first, second] = boots;
  if (second) return boots;
  const latest = (first && opened.history.last(anyModel(first.profile))) ?? latestBoot(opened);
  if (first && first.id !== latest?.id) return [first, latest];
  return [latest && earlierThan(latest, opened), latest];
}

export function define(command: Command): void {
  withFormat(
    withProfile(
      withHistory(command, undefined, [
        'calibration',
        'max-body-bytes',
        'max-decompressed-bytes',
        'max-nesting',
        'max-rows',
      ]),
    ),
  )
    .argument('[a]', "a boot's or a session's id, or a file (default: the last boot that differs from b)")
    .argument('[b]', "the same (default: the profile's latest boot)")
    .action((_a, _b, { format }: { format: Format }) =>
      report(command, async (opened) => {
        const [before, after] = await pairOf(command.args, opened);
        if (!after) return undefined;
        const files = command.args.map((reference) => (isFile(reference) ? reference : undefined));
        if (before) return renderDiff(explainedDiff(opened.history, before, after), format, files);
        const { project, user } = after.profile;
        const lack = `There is only one boot of ${project} in its profile (user ${user}), and a diff needs two.`;
        explain(`${lack} To compare two profiles, name their boots.`, format);
        return '';
      }),
    );
}
