// The flags of `trim` that deal with earlier trims. None of them starts the client.

import { confirm } from '@clack/prompts';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { readHistory } from '../actions/history.js';
import { forgetKept } from '../actions/trim/kept.js';
import { trimsAt, type TrimPlace } from '../actions/trim/place.js';
import { planRestore, restore } from '../actions/trim/restore.js';
import { trimStatus } from '../actions/trim/status.js';
import { undoLatestTrim } from '../actions/trim/undo.js';
import { InputError } from '../base/errors.js';
import { printable } from '../base/text.js';
import type { Config } from '../config/schema.js';
import { withKnownParts } from '../history/queries/trimmed.js';
import { changeKey, changeTitle } from '../model/trim-changes.js';
import type { Scope, Trim } from '../model/trim.js';
import type { Format } from '../outputs/report/table.js';
import { renderForgotten, renderRestore, renderTrimStatus } from '../outputs/report/trim-status.js';
import { renderUndo } from '../outputs/report/trim.js';
import { catchUpOnTerminal } from './ask-history.js';
import { tell } from './output.js';

export interface WayBackFlags {
  status?: boolean;
  restore?: string;
  undo?: boolean;
  forget?: string;
  yes?: boolean;
  scope?: Scope;
  project?: string;
  format: Format;
}

/** A second name would otherwise replace the first without a word. */
function oneName(name: string, earlier: string | undefined): string {
  if (earlier !== undefined) throw new InvalidArgumentError('Give one name at a time.');
  return name;
}

export function addWayBackFlags(command: Command): void {
  const options = [
    new Option('--status', 'show what is turned off, and what Claude was refused since'),
    new Option('--restore <name>', 'put one thing back, and never propose it again').argParser(oneName),
    new Option('--undo', 'take back the latest trim'),
    new Option('--forget <name>', 'let a kept or restored name be proposed again').argParser(oneName),
  ];
  for (const option of options) {
    const others = options.filter((other) => other !== option).map((other) => other.attributeName());
    command.addOption(option.conflicts([...others, 'apply', 'keep', 'with', 'all']));
  }
}

/** The history only adds detail to an old record, and a restore must work where it cannot be read. */
async function withParts(trims: Trim[], dataDir: string): Promise<Trim[]> {
  try {
    return await readHistory(dataDir, (history) => trims.map((trim) => withKnownParts(history, trim)));
  } catch (error) {
    if (error instanceof InputError) return trims;
    throw error;
  }
}

async function restoreNamed(name: string, place: TrimPlace, { yes, format }: WayBackFlags): Promise<string> {
  const plan = planRestore(name, await withParts(trimsAt(place), place.dataDir), place.dataDir);
  const { named, change, files } = plan;
  if (changeKey(named) !== changeKey(change)) {
    tell(`${name} went with ${changeTitle(change)}, and can only come back with all of that`);
  }
  if (!yes && files.length > 0) {
    if (!(process.stdin.isTTY && process.stderr.isTTY)) {
      throw new InputError('--restore asks before it writes, and there is no terminal; add --yes');
    }
    const message = printable(`Put back ${changeTitle(change)}, by editing ${files.join(' and ')}?`);
    if ((await confirm({ message, output: process.stderr })) !== true) {
      tell('nothing was changed');
      return '';
    }
  }
  return renderRestore(restore(plan, place.dataDir), format);
}

/** Does what one of these flags asks for, and gives the report. Undefined if none of them is set. */
export async function takeWayBack(
  flags: WayBackFlags,
  words: string[],
  config: Config,
): Promise<string | undefined> {
  const { project, scope, format, forget } = flags;
  const { dataDir } = config;
  const place = { dataDir, project, scope };
  if (flags.undo) return renderUndo(undoLatestTrim(dataDir, scope), format);
  if ((flags.restore ?? forget) !== undefined && words.length > 0) {
    throw new InputError('there is more than one name; put a name that has spaces in quotes');
  }
  if (flags.restore !== undefined) return restoreNamed(flags.restore, place, flags);
  if (forget !== undefined) {
    return renderForgotten(
      await readHistory(dataDir, (history) => forgetKept(history, forget, place)),
      format,
    );
  }
  if (!flags.status) return undefined;
  const status = await readHistory(dataDir, (history) => trimStatus(history, place), {
    catchUp: catchUpOnTerminal(config),
  });
  return renderTrimStatus(status, format);
}
