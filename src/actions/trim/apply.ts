import { confirm, groupMultiselect, isCancel } from '@clack/prompts';
import { randomBytes } from 'node:crypto';
import { dayOf } from '../../base/day.js';
import { InputError } from '../../base/errors.js';
import { count, plural } from '../../base/numbers.js';
import { printable } from '../../base/text.js';
import type { ClientEnvironment } from '../../client/environment.js';
import { settingsFiles } from '../../client/settings-files.js';
import { forgetTrim, readTrims, saveTrim } from '../../history/trims.js';
import { extensionKey, isPartOf, rowId } from '../../model/extension.js';
import type { Scope, Trim, WrittenEntry } from '../../model/trim.js';
import { tell } from '../../cli/output.js';
import type { Choice, Offer, Plan } from './plan.js';
import { titleOf } from './report.js';
import { gains, savingOf } from './search.js';
import { prepareEdit, revertEdit } from './settings-file.js';
import type { Target } from './target.js';
import type { Trials } from './trials.js';

/** How far the written file may fall short of the measurement: this share of the saving, or a few tokens. */
const TOLERANCE = 0.02;
const TOLERANCE_TOKENS = 10;

/** Standard output is the report's. */
const output = process.stderr;

/** None if the user cancels. */
export async function pick({ changes, switches, estimates }: Plan, ticked: Offer[]): Promise<Offer[]> {
  const groups = Object.entries({
    'Never called': changes,
    'Change how Claude works': switches,
    'Estimates, not measured': estimates,
  }).filter(([, offers]) => offers.length > 0);
  const optionOf = (offer: Offer) => ({
    value: offer,
    label: printable(`${titleOf(offer)}, ${plural(offer.tokens, 'token')}`),
    hint: `gives up ${offer.givesUp}`,
  });
  if (groups.length === 0) return [];
  const picked = await groupMultiselect({
    message: 'Which changes do you want?',
    options: Object.fromEntries(groups.map(([title, offers]) => [title, offers.map(optionOf)])),
    initialValues: ticked,
    required: false,
    output,
  });
  return isCancel(picked) ? [] : picked;
}

function changeLine({ path, value, isItem, previous }: WrittenEntry): string {
  const [place, text] = [path.join(' > '), JSON.stringify(value)];
  if (previous !== undefined) return `~ ${place}: ${text} (was ${JSON.stringify(previous)})`;
  return `+ ${place}: ${isItem ? `[…, ${text}]` : text}`;
}

export interface Application {
  choice: Choice;
  trials: Trials;
  target: Target;
  project: string;
  /** Whom the file reaches. */
  reach: string[];
  dataDir: string;
  yes: boolean;
}

function recordOf({ choice, trials, target, project }: Application, edit: Trim['edit']): Trim {
  const { boot, rows } = trials.base;
  const moved = [...gains(rows, choice.rows), ...gains(choice.rows, rows)];
  const removed = choice.offers.flatMap(({ kind, name }) => (kind === 'switch' ? [] : { kind, name }));
  const others = moved.filter(
    (row) => row.category !== 'hook' && !removed.some((one) => isPartOf(row, extensionKey(one))),
  );
  return {
    schema: 1,
    id: randomBytes(6).toString('hex'),
    time: new Date().toISOString(),
    undone_time: null,
    project,
    scope: target.scope,
    client_version: boot.client_version,
    promised_tokens: choice.savedTokens,
    removed,
    also_changed: others.map(rowId),
    edit,
  };
}

/** Shows the change, asks, writes it, and boots once more to see that the file does what was measured. */
export async function apply(application: Application): Promise<boolean> {
  const { choice, trials, target, reach, dataDir, yes } = application;
  const entries = choice.offers.map(({ entry }) => entry);
  const shown = prepareEdit(target.path, entries).edit;
  const lines = [`${shown.created.includes(target.path) ? 'New file' : 'Changes to'} ${target.path}:`];
  output.write(
    `\n${[...lines, ...shown.entries.map((entry) => `  ${changeLine(entry)}`), ...reach].map(printable).join('\n')}\n\n`,
  );
  const message = printable(
    `Write this to ${target.path}, to save ${plural(choice.savedTokens, 'token')} a boot?`,
  );
  if (!yes && (await confirm({ message, initialValue: false, output })) !== true) {
    tell('nothing was changed');
    return false;
  }

  // Read again: a running client may have written to the file while we asked.
  const prepared = prepareEdit(target.path, entries);
  const trim = recordOf(application, prepared.edit);
  // The record comes first, so that no edit is ever without its undo.
  saveTrim(dataDir, trim);
  try {
    prepared.write();
  } catch (error) {
    forgetTrim(dataDir, trim);
    throw error;
  }
  const takeBack = () => {
    revertEdit(trim.edit);
    forgetTrim(dataDir, trim);
    tell(`${target.path} is as it was`);
  };
  const rows = await trials.runAgain('checking the written file').catch((error: unknown) => {
    takeBack();
    throw error;
  });
  const saved = savingOf(trials.base.rows, rows);
  if (choice.savedTokens - saved > Math.max(TOLERANCE_TOKENS, choice.savedTokens * TOLERANCE)) {
    tell(
      `the written file saved ${count(saved)} tokens, not ${count(choice.savedTokens)}: Claude Code does not ` +
        'read it here, or finds a fault in it ("claude doctor" names those)',
    );
    takeBack();
    process.exitCode = 1;
    return false;
  }
  tell(`wrote ${target.path}; with it a boot is ${plural(saved, 'token')} smaller, from the next session on`);
  tell('"bootgauge trim --undo" takes it back');
  return true;
}

/** The trims that stand in the settings files of this folder, oldest first. */
export function trimsInForce(dataDir: string, place: ClientEnvironment, scope?: Scope): Trim[] {
  const paths = settingsFiles(place).map(({ path }) => path);
  return readTrims(dataDir).filter(
    (trim) =>
      trim.undone_time === null && paths.includes(trim.edit.path) && trim.scope === (scope ?? trim.scope),
  );
}

const UNDONE = {
  restored: 'is as it was before',
  edited: 'was edited since, so only the entries were taken out',
  gone: 'no longer exists, so there was nothing to take out',
};

/** Takes back the latest trim. */
export function undo(dataDir: string, place: ClientEnvironment, scope: Scope | undefined) {
  const [trim, ...earlier] = trimsInForce(dataDir, place, scope).reverse();
  if (!trim)
    throw new InputError(
      `there is no trim to undo for this folder's ${scope ? `${scope} ` : ''}settings in ${dataDir}`,
    );
  const result = revertEdit(trim.edit);
  saveTrim(dataDir, { ...trim, undone_time: new Date().toISOString() });
  const more = earlier.length > 0 ? ' Run it again to undo the trim before that.' : '';
  const message = `Undid the trim of ${dayOf(trim.time)}: ${trim.edit.path} ${UNDONE[result]}.${more}`;
  return { file: trim.edit.path, result, earlier: earlier.length, message };
}
