import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { codeOf, systemCause } from '../../base/errors.js';
import { followIndex, type IndexLink } from './index-file.js';
import { followListing, REPLY_SUFFIX, REQUEST_SUFFIX } from './listing.js';
import { describeReply, describeRequest, requestFor, type BodyFile } from './pairing.js';

// Claude Code can write each request and each reply to a file of its own. This pairs those files: by the
// folder's index where there is one, and otherwise by a guess from their times, models and sizes.

/** The names of a request's file and of its reply's. */
export interface ExchangeFiles {
  request: string;
  reply?: string;
  timeMs: number;
}

export interface BodiesFolder {
  /** The exchanges that have ended since the last call, oldest first. */
  answered(): Promise<(ExchangeFiles & { reply: string })[]>;
  /** The requests that have no reply so far. */
  unanswered(): Promise<ExchangeFiles[]>;
}

interface FolderOptions {
  /** How long a reply waits for its line in the index, before its request is guessed. */
  settleMs: number;
  onFault: (fault: string) => void;
}

/** Pairs the files that `OTEL_LOG_RAW_API_BODIES=file:DIR` writes. It only ever reads. */
export function openFolder(dir: string, { settleMs, onFault }: FolderOptions): BodiesFolder {
  const newLinks = followIndex(join(dir, 'index.jsonl'), onFault);
  const listBodies = followListing(dir);
  let listed = new Set<string>();
  let links: (IndexLink & { readMs: number })[] = [];
  /** Files that are not paired yet: when each was first listed, and what is known of it. */
  const unpaired = new Map<string, { listedMs: number; body?: BodyFile }>();
  const isSettled = (sinceMs: number) => performance.now() - sinceMs >= settleMs;

  async function list() {
    const names = await listBodies();
    if (names === listed) return;
    for (const name of names) if (!listed.has(name)) unpaired.set(name, { listedMs: performance.now() });
    for (const name of unpaired.keys()) if (!names.has(name)) unpaired.delete(name);
    listed = names;
  }

  async function takeLinked() {
    const taken = [];
    for (const link of links.filter(({ request, reply }) => unpaired.has(request) && unpaired.has(reply))) {
      if (!unpaired.delete(link.request) || !unpaired.delete(link.reply)) continue;
      const timeMs = link.timeMs || ((await stat(join(dir, link.request)).catch(() => null))?.mtimeMs ?? 0);
      taken.push({ ...link, timeMs });
    }
    // An index line may come before its files, or outlive one of them. It is kept, so that no guess takes a
    // file that it names.
    links = links.filter(({ request, reply, readMs }) => {
      return unpaired.has(request) || unpaired.has(reply) || (!listed.has(request) && !isSettled(readMs));
    });
    return taken;
  }

  async function describe(names: string[], read: typeof describeRequest): Promise<BodyFile[]> {
    const bodies = [];
    for (const name of names) {
      const file = unpaired.get(name);
      try {
        // A file that was still being written is read again.
        if (file && !(file.body?.requestBytes && file.body.model)) file.body = await read(dir, name);
        if (file?.body) bodies.push(file.body);
      } catch (error) {
        unpaired.delete(name);
        if (codeOf(error) !== 'ENOENT') onFault(`cannot read ${join(dir, name)}: ${systemCause(error)}`);
      }
    }
    return bodies.sort((a, b) => a.timeMs - b.timeMs);
  }

  async function takeGuessed() {
    const linked = new Set(links.flatMap(({ request, reply }) => [request, reply]));
    const unlinked = [...unpaired].filter(([name]) => !linked.has(name));
    const due = unlinked.filter(([name, { listedMs }]) => name.endsWith(REPLY_SUFFIX) && isSettled(listedMs));
    if (due.length === 0) return [];
    const names = (files: typeof unlinked) => files.map(([name]) => name);
    const requests = await describe(
      names(unlinked.filter(([name]) => name.endsWith(REQUEST_SUFFIX))),
      describeRequest,
    );
    const openRequests = new Set<BodyFile>();
    let next = 0;
    return (await describe(names(due), describeReply)).flatMap((reply) => {
      // Both lists are in order of time, so each reply opens the requests that were sent up to its own time.
      for (; next < requests.length; next++) {
        const body = requests[next];
        if (!body || body.timeMs > reply.timeMs) break;
        openRequests.add(body);
      }
      const request = requestFor(reply, [...openRequests]);
      unpaired.delete(reply.name);
      if (!request) return [];
      openRequests.delete(request);
      unpaired.delete(request.name);
      return { request: request.name, reply: reply.name, timeMs: request.timeMs };
    });
  }

  return {
    async answered() {
      await list();
      links = links.concat((await newLinks()).map((link) => ({ ...link, readMs: performance.now() })));
      return [...(await takeLinked()), ...(await takeGuessed())].sort((a, b) => a.timeMs - b.timeMs);
    },
    async unanswered() {
      const names = [...unpaired.keys()].filter((name) => name.endsWith(REQUEST_SUFFIX));
      return (await describe(names, describeRequest)).map(({ name, timeMs }) => ({ request: name, timeMs }));
    },
  };
}
