import { hash } from 'node:crypto';
import { fieldsOf, stringOf } from '../../base/json.js';
import type { Provenance } from '../../model/observation.js';
import { peekString, type RecordFields } from './records.js';

// A fork begins with copies of its original's replies. They are reported like any other, since the original may be
// gone. This file marks them, and finds the key that they share with the original, for the history's merge.

export interface Copies {
  /** Takes each line of the file. */
  take(bytes: Buffer): void;
  /** `reply` is a reply's first line, and `ownKey` the key that it has in this file. */
  provenanceOf(reply: RecordFields, ownKey: string): Pick<Provenance, 'isCopy' | 'requestKey'>;
}

/** The SDK's `forkSession()` gives each line a new uuid, and names the old one. */
const originalUuidOf = (reply: RecordFields) => stringOf(fieldsOf(reply.forkedFrom).messageUuid);

/** What a reply and its copies have in common besides the message's id, if anything. */
export const requestKeyOf = (reply: RecordFields): string | undefined =>
  stringOf(reply.requestRef ?? reply.requestId) ?? originalUuidOf(reply);

/** The same for a boot and for its copies, at every scan. */
export const transcriptBootId = (reply: RecordFields, ownKey: string): string =>
  hash('sha256', originalUuidOf(reply) ?? ownKey).slice(0, 12);

export function createCopies(): Copies {
  /**
   * When the file was begun. Before a fork copies older lines it writes one of its own, or else the snapshots of files
   * for all prompts so far, its own included. So this is the latest time up to the first line that is no snapshot.
   */
  let startTime = '';
  let hasBegun = false;
  return {
    take(bytes) {
      const time = hasBegun ? undefined : peekString(bytes, 'timestamp');
      if (time === undefined) return;
      if (time > startTime) startTime = time;
      hasBegun = peekString(bytes, 'type') !== 'file-history-snapshot';
    },
    provenanceOf(reply, ownKey) {
      const originalUuid = originalUuidOf(reply);
      // A forked subagent begins with the reply that started it, under a new uuid and with no parent.
      const startsSubagent = reply.isSidechain === true && reply.parentUuid === null;
      const namesOtherSession = (reply.requestSessionId ?? reply.sessionId) !== reply.sessionId;
      const isOlderThanFile = Date.parse(stringOf(reply.timestamp) ?? '') < Date.parse(startTime);
      const requestKey = requestKeyOf(reply);
      return {
        isCopy: originalUuid !== undefined || startsSubagent || namesOtherSession || isOlderThanFile,
        requestKey: requestKey ?? (startsSubagent ? undefined : ownKey),
      };
    },
  };
}
