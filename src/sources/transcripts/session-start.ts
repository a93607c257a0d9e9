// A subagent's transcript names the folder that its parent's shell had moved to, which may be in another project.
// This finds where its session began, from the files alone, so that the order of reading makes no difference.

import { closeSync, fstatSync, openSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { LRUCache } from 'lru-cache';
import type { SentRequest } from '../../analysis/sessions/sent-request.js';
import { folderOfSlug } from '../../analysis/sessions/project.js';
import { splitRequest } from '../../analysis/split/split.js';
import { ancestorsOf } from '../../client/files.js';
import { readMachine } from '../../client/machine.js';
import type { MessagesRequest } from '../../wire/request.js';
import { linesOf } from './lines.js';
import { transcriptOriginOf, type SessionStart, type TranscriptOrigin } from './origin.js';
import { createTranscript } from './transcript.js';

const MAX_LINE_BYTES = 32 * 2 ** 20;
const EMPTY_REQUEST: MessagesRequest = { model: '', messages: [] };
const IGNORED_REPLY = { started: () => undefined, called: () => undefined, ended: () => undefined };

/** A session often has many subagents, which are read one after another. */
const recentStarts = new LRUCache<string, SessionStart>({ max: 100, ttl: 60_000 });

/** As `transcriptOriginOf`, and for a subagent's file it can tell where the session began. */
export function originInSession(path: string, user: string | null): TranscriptOrigin {
  const origin = transcriptOriginOf(path, user);
  if (!basename(path).startsWith('agent-')) return origin;
  // The file is somewhere under FOLDER/SESSION/subagents, or in early releases right in FOLDER.
  const ownFolder = dirname(resolve(path));
  const subagents = ancestorsOf(ownFolder).find((folder) => basename(folder) === 'subagents');
  const folder = subagents ? dirname(dirname(subagents)) : ownFolder;
  return {
    ...origin,
    sessionStartOf(sessionId, workingDirectory) {
      const session = basename(subagents ? dirname(subagents) : sessionId);
      return startInFile(join(folder, `${session}.jsonl`)) ?? startBySlug(basename(folder), workingDirectory);
    },
  };
}

function startOf(request: MessagesRequest, workingDirectory: string | undefined): SessionStart {
  const { location } = splitRequest(request, { workingDirectory, lookUp: readMachine });
  // A path that was cut from the request would keep all of that text in memory.
  return { workingDirectory, location: structuredClone(location) };
}

function startInFile(path: string): SessionStart | undefined {
  if (recentStarts.has(path)) return recentStarts.get(path);
  try {
    const first = firstRequestIn(path);
    const start = first && startOf(first.request, first.workingDirectory);
    if (start) recentStarts.set(path, start);
    return start;
  } catch {
    // A subagent's file can outlast its session's. Any other fault is reported when that file itself is read.
    return undefined;
  }
}

function firstRequestIn(path: string): SentRequest | undefined {
  const requests: SentRequest[] = [];
  function begin(sentRequest: SentRequest) {
    requests.push(sentRequest);
    return IGNORED_REPLY;
  }
  const transcript = createTranscript({ begin }, transcriptOriginOf(path), () => undefined);
  const fd = openSync(path, 'r');
  try {
    for (const { bytes } of linesOf(fd, 0, fstatSync(fd).size, MAX_LINE_BYTES)) {
      if (bytes) transcript.take(bytes);
      if (requests.length > 0) return requests[0];
    }
    transcript.settle();
    return requests[0];
  } finally {
    closeSync(fd);
  }
}

/** The client names the folder of a session's files after the directory in which it began. */
function startBySlug(slug: string, workingDirectory: string): SessionStart | undefined {
  const ownFolder = workingDirectory.replaceAll('\\', '/');
  const folder = folderOfSlug(slug, ownFolder);
  // In the session's own folder, the subagent's request tells more than the path alone.
  return folder === undefined || folder === ownFolder ? undefined : startOf(EMPTY_REQUEST, folder);
}
