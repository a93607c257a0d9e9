// Writes the chosen settings to their file, with a record from which the edit can be undone.

import { randomBytes } from 'node:crypto';
import { count, plural } from '../../base/numbers.js';
import { forgetTrim, saveTrim } from '../../history/trims.js';
import { extensionKey, isPartOf, partsOf, rowId, type ExtensionName } from '../../model/extension.js';
import type { EditPreview } from '../../model/trim-report.js';
import type { FileEdit, Trim, TrimChange } from '../../model/trim.js';
import type { MeasuredChoice } from './choice.js';
import type { Offer } from './plan.js';
import { gains, savingOf, type TrialRow } from './rows.js';
import { prepareEdit, revertEdit } from './settings-file.js';
import type { TargetFile } from './target.js';
import type { Trials } from './trials.js';

/** The written file may save less than was measured, by this share of the saving or by these few tokens. */
const TOLERATED_SHARE = 0.02;
const TOLERATED_TOKENS = 10;

export interface ApplyInput {
  choice: MeasuredChoice;
  trials: Trials;
  target: TargetFile;
  project: string;
  /** Sentences that say whom a change to the target reaches. */
  reach: string[];
  dataDir: string;
  shouldAsk: boolean;
}

export interface ApplyListeners {
  onNotice: (message: string) => void;
  onPreview: (preview: EditPreview) => void;
  /** Gives whether the user wants the edit written. */
  confirm: (preview: EditPreview) => Promise<boolean>;
}

/** `taken_back`: the file was written, did not save what was measured, and is as it was again. */
export type ApplyResult = 'applied' | 'unchanged' | 'taken_back';

/** Shows the change, asks, writes it, and boots once more to see that the file does what was measured. */
export async function applyChoice(input: ApplyInput, listeners: ApplyListeners): Promise<ApplyResult> {
  const { choice, trials, target, dataDir } = input;
  const { onNotice } = listeners;
  if (choice.offers.length === 0 || !(await isAgreed(input, listeners))) {
    onNotice('nothing was changed');
    return 'unchanged';
  }

  const trim = recordAndWrite(input);
  const takeBack = () => {
    revertEdit(trim.edit);
    forgetTrim(dataDir, trim);
    onNotice(`${target.path} is as it was`);
  };
  const rows = await trials.runAgain('checking the written file').catch((error: unknown) => {
    takeBack();
    throw error;
  });
  const saved = Math.max(0, savingOf(trials.base.rows, rows) - choice.addedTokens);
  if (choice.savedTokens - saved > Math.max(TOLERATED_TOKENS, choice.savedTokens * TOLERATED_SHARE)) {
    onNotice(
      `the written file saved ${count(saved)} tokens, not ${count(choice.savedTokens)}: Claude Code does not ` +
        'read it here, or finds a fault in it ("claude doctor" names those)',
    );
    takeBack();
    return 'taken_back';
  }
  onNotice(
    `wrote ${target.path}; with it a boot is ${plural(saved, 'token')} smaller, from the next session on`,
  );
  onNotice('"bootgauge trim --undo" takes it back, and "bootgauge trim --restore NAME" one thing of it');
  return 'applied';
}

const entriesOf = ({ offers }: MeasuredChoice) => offers.map(({ entry }) => entry);

async function isAgreed(input: ApplyInput, { onPreview, confirm }: ApplyListeners): Promise<boolean> {
  const { choice, target, reach, shouldAsk } = input;
  const { edit } = prepareEdit(target.path, entriesOf(choice));
  const preview: EditPreview = {
    path: target.path,
    isNewFile: edit.created.includes(target.path),
    entries: edit.entries,
    reach,
    savedTokens: choice.savedTokens,
  };
  onPreview(preview);
  return shouldAsk ? confirm(preview) : true;
}

function recordAndWrite(input: ApplyInput): Trim {
  // The file is read afresh, since a running client may have written to it while we asked.
  const prepared = prepareEdit(input.target.path, entriesOf(input.choice));
  const trim = recordOf(input, prepared.edit);
  // The record comes first, so that no edit is ever without its undo.
  saveTrim(input.dataDir, trim);
  try {
    prepared.write();
  } catch (error) {
    forgetTrim(input.dataDir, trim);
    throw error;
  }
  return trim;
}

function changeOf({ kind, name, entry, tokens }: Offer, lostRows: TrialRow[]): TrimChange {
  const parts = kind === 'switch' ? [] : partsOf({ kind, name }, lostRows);
  return { kind, name, entry, tokens, parts, restored_time: null };
}

function recordOf({ choice, trials, target, project }: ApplyInput, edit: FileEdit): Trim {
  const { boot, rows } = trials.base;
  const removed: ExtensionName[] = [];
  for (const { kind, name } of choice.offers) {
    if (kind !== 'switch') removed.push({ kind, name });
  }
  const lostRows = [...rows.values()].filter((row) => !choice.rows.has(rowId(row)));
  const alsoChanged = [...gains(rows, choice.rows), ...gains(choice.rows, rows)].filter(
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
    changes: choice.offers.map((offer) => changeOf(offer, lostRows)),
    also_changed: alsoChanged.map(rowId),
    edit,
  };
}
