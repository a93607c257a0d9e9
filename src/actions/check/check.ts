// Holds one boot to the fixed limits and to the baseline, or writes that baseline.
import type { Capture } from '../../analysis/analyse.js';
import { loadCounter } from '../../analysis/tokens/counter.js';
import { InputError } from '../../base/errors.js';
import { count, plural } from '../../base/numbers.js';
import type { Config } from '../../config/schema.js';
import { isSizeUnknown, type Boot } from '../../model/boot.js';
import type { Verdict } from '../../model/check.js';
import { unconnectedNote } from '../../outputs/report/boot-facts.js';
import { bootOf, readSubject } from '../../sources/files/boot.js';
import { measureProject, type MeasureListeners } from '../launch/measure.js';
import { ownTrimNote } from '../trim/baseline-note.js';
import {
  baselineOf,
  baselineTokens,
  checkReplaceable,
  readBaseline,
  writeBaseline,
  type Baseline,
} from './baseline.js';
import { hasLimits } from './limits.js';
import { entriesOf, portableEntries } from './portable.js';
import { judge } from './verdict.js';

/** What to check: the boot in a file, or this project's as the client makes it with these arguments. */
export type CheckInput = { files: string[] } | { clientArgs: string[] };

interface CheckListeners extends MeasureListeners {
  /** A record of the file cannot be read, though another can. */
  onFault: (fault: string) => void;
}

interface CheckedBoot {
  boot: Boot;
  /** The request itself. A boot that was saved or rebuilt from a transcript has none. */
  capture?: Capture;
  /** Whether some of the file could not be read. */
  hasFaults?: boolean;
}

async function readInput(input: CheckInput, config: Config, listeners: CheckListeners): Promise<CheckedBoot> {
  if ('clientArgs' in input) return measureProject(input.clientArgs, config, listeners);
  const [file, ...others] = input.files;
  if (file === undefined || others.length > 0) throw new InputError('check takes one file');
  let hasFaults = false;
  const subject = await readSubject(file, config, (fault) => {
    hasFaults = true;
    listeners.onFault(fault);
  });
  if ('boot' in subject) return { boot: subject.boot, hasFaults };
  return { boot: bootOf(subject, await loadCounter(), config), capture: subject.capture, hasFaults };
}

/** A partial boot has a true total but only some components. Those that it lacks would pass for a saving. */
function refusePartial(boot: Boot, config: Config): void {
  if (isSizeUnknown(boot)) {
    throw new InputError(
      "this boot's size cannot be told: its total includes files that the transcript does not record",
    );
  }
  const needsComponents = config.baseline !== null || hasLimits({ ...config, maxTokens: null });
  if (boot.fidelity === 'partial' && needsComponents) {
    throw new InputError(
      'this transcript records only a part of the boot, so only --max-tokens can be checked',
    );
  }
}

/** The boot in the form of a baseline, counted so that it can be compared with `before`. */
async function asBaseline({ boot, capture }: CheckedBoot, before?: Baseline): Promise<Baseline> {
  if (!capture) return baselineOf(boot, entriesOf(boot));
  const entries = portableEntries(capture.request, await loadCounter(), {
    isLocal: capture.isLocal,
    withoutInjected: before && before.naming === undefined,
  });
  return baselineOf(boot, entries);
}

export async function checkBudget(
  input: CheckInput,
  config: Config,
  listeners: CheckListeners,
): Promise<Verdict> {
  if (config.baseline === null) {
    if (config.maxGrowth !== null) throw new InputError('--max-growth needs --baseline FILE to compare with');
    if (!hasLimits(config))
      throw new InputError('there is no budget to check; give --max-tokens or --baseline');
  }
  // A bad baseline is refused before the client is started.
  const before = config.baseline === null ? undefined : readBaseline(config.baseline);
  const checked = await readInput(input, config, listeners);
  refusePartial(checked.boot, config);
  const after = await asBaseline(checked, before);
  return judge(checked.boot, config, before && { before, after });
}

/** Writes the boot as the new baseline. If there are fixed limits too, it gives the verdict on those. */
export async function updateBaseline(
  input: CheckInput,
  config: Config,
  listeners: CheckListeners,
): Promise<Verdict | undefined> {
  const path = config.baseline;
  if (path === null) throw new InputError('--update needs --baseline FILE, the file to write');
  checkReplaceable(path);
  const checked = await readInput(input, config, listeners);
  refusePartial(checked.boot, config);
  const baseline = await asBaseline(checked);
  if (checked.hasFaults)
    throw new InputError(`${path} is not written, since some of the input cannot be read`);

  writeBaseline(path, baseline);
  const components = plural(baseline.components.length, 'component');
  listeners.onNotice(`wrote ${path}: ${components}, ${count(baselineTokens(baseline))} tokens`);
  const trimNote = 'clientArgs' in input ? ownTrimNote(input.clientArgs, config.dataDir) : undefined;
  if (trimNote) listeners.onNotice(trimNote);
  const note = unconnectedNote(checked.boot);
  if (note) listeners.onNotice(`${note} The baseline accepts a boot without them.`);
  // The new baseline has accepted the missing servers, so they do not fail this check either.
  return hasLimits(config) ? judge({ ...checked.boot, pending_servers: [] }, config) : undefined;
}
