import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { minuteOf } from '../../base/day.js';
import { InputError, systemCause } from '../../base/errors.js';
import { ancestorsOf } from '../../client/files.js';
import type { Config } from '../../config/schema.js';
import { createPricing } from '../../history/cost/pricing.js';
import type { History } from '../../history/queries/history.js';
import type { Diagnosis } from '../../model/diagnosis.js';
import { MAIN_AGENT } from '../../model/profile.js';
import { undeferredWarning } from '../../outputs/report/undeferred.js';
import { readHistory } from '../history.js';
import { diagnosesOf } from './diagnosis.js';

const { ok, fail } = diagnosesOf('history');

/** Why the store could not be written, found without writing. */
function writeFault(path: string): string | undefined {
  const folder = ancestorsOf(dirname(path)).find((dir) => existsSync(dir)) ?? '';
  try {
    if (!statSync(folder).isDirectory()) return `${folder} is not a folder`;
    for (const one of existsSync(path) ? [folder, path] : [folder]) accessSync(one, constants.W_OK);
    return undefined;
  } catch (error) {
    return systemCause(error);
  }
}

function examineHistory(history: History, config: Config): Diagnosis[] {
  const fault = writeFault(history.path);
  if (fault) return [fail(`cannot write ${history.path}: ${fault}`, 'choose another folder with --data-dir')];
  const boot = history.last({ agent: MAIN_AGENT });
  if (!boot) return [ok(`${history.path} has no boots yet`)];
  const diagnoses = [ok(`${history.path} has its last boot at ${minuteOf(boot.time)}`)];
  const undeferred = undeferredWarning(boot, createPricing(config));
  if (undeferred) diagnoses.push(diagnosesOf('tool search').warn(`in the last boot, ${undeferred}`));
  return diagnoses;
}

/** Checks that the history can be read and written. It writes nothing, so it does not catch up. */
export async function checkStore(config: Config): Promise<Diagnosis[]> {
  try {
    return await readHistory(config.dataDir, (history) => examineHistory(history, config));
  } catch (error) {
    if (error instanceof InputError) return [fail(error.message)];
    throw error;
  }
}
