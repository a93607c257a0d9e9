import { basename, resolve } from 'node:path';
import type { Location } from '../../analysis/split/location.js';
import { stringOf } from '../../base/json.js';
import { readFileFields } from '../../client/files.js';
import { configFolderAbove } from '../../client/folders.js';
import { configuredLabels, deviceIdOf } from '../../client/labels.js';
import type { Headers } from '../../wire/request.js';

/** Where a session's main agent began. */
export interface SessionStart {
  workingDirectory: string | undefined;
  location: Location;
}

/** What the files around a transcript say of whose it is. */
export interface TranscriptOrigin {
  /** The client's id for this installation, from which the `user` label is made. */
  deviceId?: string;
  agentType?: string;
  /** Whether the transcript is of a skill that the model called, and that runs as a subagent. */
  isCalledSkill: boolean;
  /** The labels that the client's settings have it send as headers, when it runs in this folder. */
  labelsIn(workingDirectory: string | undefined): Headers;
  /** Set for a subagent's file. It is given the session and the directory that the file's own lines name. */
  sessionStartOf?(sessionId: string, workingDirectory: string): SessionStart | undefined;
}

/** `path` is undefined for standard input. `user` is a label to give in place of any other. */
export function transcriptOriginOf(path: string | undefined, user: string | null = null): TranscriptOrigin {
  const configFolder = path && configFolderAbove(resolve(path));
  const isOfSubagent = path !== undefined && basename(path).startsWith('agent-');
  const meta = isOfSubagent ? readFileFields(path.replace(/\.jsonl$/, '.meta.json')) : {};
  return {
    deviceId: configFolder && deviceIdOf(configFolder),
    agentType: stringOf(meta.agentType),
    // An ordinary subagent has a `toolUseId`, and a skill that the user typed has no `spawnDepth`.
    isCalledSkill: meta.spawnDepth !== undefined && meta.toolUseId === undefined,
    labelsIn(workingDirectory) {
      const labels = configuredLabels(workingDirectory, configFolder);
      return user === null ? labels : { ...labels, 'x-bootgauge-user': user };
    },
  };
}
