import { analyse, type Capture } from '../../analysis/analyse.js';
import { classify } from '../../analysis/sessions/classify.js';
import { identify } from '../../analysis/sessions/identity.js';
import { loadCounter, type Counter } from '../../analysis/tokens/counter.js';
import { InputError } from '../../base/errors.js';
import type { Config } from '../../config/schema.js';
import type { Boot } from '../../model/boot.js';
import { MAIN_AGENT } from '../../model/profile.js';
import { readCaptures } from './captures.js';
import { readSavedBoot } from './saved-boot.js';

// Picks the one boot that a file stands for, for the commands that take a file.

/** A request, or a boot that was analysed before and has no text. */
export type BootInFile = { capture: Capture; where: string } | { boot: Boot };

// How well each kind of request stands for a boot; the highest wins. A later turn will do, because it carries
// the boot context too, and claude-trace logs nothing else unless it is asked to.
const RANKS = { side: 0, turn: 2, boot: 4 };
/** Puts even a turn of the main agent above a subagent's boot. */
const MAIN_AGENT_BONUS = 3;

function rankOf(candidate: BootInFile): number {
  if ('boot' in candidate)
    return RANKS.boot + (candidate.boot.profile.agent === MAIN_AGENT ? MAIN_AGENT_BONUS : 0);
  const { request, headers } = candidate.capture;
  const kind = classify(request, headers);
  const isMain = kind !== 'side' && identify(request, headers).profile.agent === MAIN_AGENT;
  return RANKS[kind] + (isMain ? MAIN_AGENT_BONUS : 0);
}

function refuse(fault: string): never {
  throw new InputError(fault);
}

/**
 * The one request that a file stands for: the main agent's last boot, or else the nearest thing to it.
 * `onFault` hears of bad records beside a good one. With no good one, the first fault is thrown.
 */
export async function readSubject(
  path: string,
  config: Config,
  onFault: (fault: string) => void = refuse,
): Promise<BootInFile> {
  const faults: string[] = [];
  let best: BootInFile | undefined;
  for await (const item of readCaptures(path, config, readSavedBoot)) {
    if ('fault' in item) faults.push(item.fault);
    else if (!best || rankOf(item) >= rankOf(best)) best = item;
  }
  if (!best) refuse(String(faults[0]));
  for (const fault of faults) onFault(fault);
  return best;
}

export function bootOf(candidate: BootInFile, counter: Counter, config: Config): Boot {
  if ('boot' in candidate) return candidate.boot;
  try {
    return analyse(candidate.capture, counter, config);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${candidate.where}: ${error.message}`) : error;
  }
}

export const readBoot = async (
  path: string,
  config: Config,
  onFault?: (fault: string) => void,
): Promise<Boot> => bootOf(await readSubject(path, config, onFault), await loadCounter(), config);
