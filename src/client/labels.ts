// What the client's files say of who runs it: its device id, and the labels that it is set to send as headers.

import { join } from 'node:path';
import { LRUCache } from 'lru-cache';
import { fieldsOf, stringOf } from '../base/json.js';
import { coworkOwnerOf } from './cowork.js';
import { isLocalPath, readFileFields } from './files.js';
import { stateFileNear } from './folders.js';
import { localSettingsIn, projectSettingsIn, userSettingsIn } from './settings-files.js';

type LabelHeaders = Record<string, string | undefined>;

/** The state file grows with use, and can be far larger than any settings file. */
const MAX_STATE_FILE_BYTES = 64 * 2 ** 20;
const LABEL_HEADER = /^(x-bootgauge-(?:user|project)):(.*)$/gim;

/** A scan asks about the same files for each transcript. They may hold credentials, so only these fields are kept. */
const recentFiles = new LRUCache<string, { deviceId?: string; labels?: LabelHeaders }>({
  max: 1000,
  ttl: 2000,
  memoMethod(path) {
    const { userID, env } = readFileFields(path, MAX_STATE_FILE_BYTES);
    const customHeaders = stringOf(fieldsOf(env).ANTHROPIC_CUSTOM_HEADERS);
    return {
      deviceId: stringOf(userID),
      labels: customHeaders === undefined ? undefined : labelsAmong(customHeaders),
    };
  },
});

function labelsAmong(customHeaders: string): LabelHeaders {
  const labels: LabelHeaders = {};
  for (const [, name = '', value] of customHeaders.matchAll(LABEL_HEADER)) labels[name.toLowerCase()] = value;
  return labels;
}

/** The client's id for the installation that has this config folder. */
export function deviceIdOf(configFolder: string): string | undefined {
  const cowork = coworkOwnerOf(configFolder);
  if (!cowork) return recentFiles.memo(stateFileNear(configFolder)).deviceId;
  // Each of Cowork's tasks has an id of its own, and would count as a new user. So it takes that of the Claude Code
  // in the same home, or else goes by its account.
  return (cowork.home && deviceIdOf(join(cowork.home, '.claude'))) ?? cowork.account;
}

/** The labels of the strongest settings file that sets any headers, for a client that runs in `cwd`. */
export function configuredLabels(cwd: string | undefined, configFolder: string | undefined): LabelHeaders {
  const strongestFirst = isLocalPath(cwd) ? [localSettingsIn(cwd), projectSettingsIn(cwd)] : [];
  if (configFolder) strongestFirst.push(userSettingsIn(configFolder));
  return strongestFirst.map((file) => recentFiles.memo(file).labels).find(Boolean) ?? {};
}
