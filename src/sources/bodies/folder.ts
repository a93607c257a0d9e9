import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { codeOf, systemCause } from '../../base/errors.js';
import { followIndex, type Link } from './index-file.js';
import { followListing, REPLY, REQUEST } from './listing.js';
import { describeReply, describeRequest, requestFor, type Body } from './pairing.js';

/** The names of a request's file and of its reply's. */
export interface Exchange {
  request: string;
  reply?: string;
  timeMs: number;
}

export interface Folder {
  /** The exchanges that have ended since the last call, oldest first. */
  answered(): Promise<(Exchange & { reply: string })[]>;
  /** The requests that have no reply so far. */
  unanswered(): Promise<Exchange[]>;
}

interface Options {
  /** How long a reply waits for its line in the index, before its request is guessed. */
  settleMs: number;
  onFault: (fault: string) => void;
}

/** Pairs the files that `OTEL_LOG_RAW_API_BODIES=file:DIR` writes. It only ever reads. */
export function openFolder(dir: string, { settleMs, onFault }: Options): Folder {
  const newLinks = followIndex(join(dir, 'index.jsonl'), onFault);
  const listBodies = followListing(dir);
  let listed = new Set<string>();
  let links: (Link & { readMs: number })[] = [];
  /** Files that are not paired yet: when each was first listed, and what is known of it. */
  const loose = new Map<string, { listedMs: number; body?: Body }>();
  const isSettled = (sinceMs: number) => performance.now() - sinceMs >= settleMs;

  async function list() {
    const names = await listBodies();
    if (names === listed) return;
    for (const name of names) if (!listed.has(name)) loose.set(name, { listedMs: performance.now() });
    for (const name of loose.keys()) if (!names.has(name)) loose.delete(name);
    listed = names;
  }

  async function takeLinked() {
    const taken = [];
    for (const link of links.filter(({ request, reply }) => loose.has(request) && loose.has(reply))) {
      if (!loose.delete(link.request) || !loose.delete(link.reply)) continue;
      const timeMs = link.timeMs || ((await stat(join(dir, link.request)).catch(() => null))?.mtimeMs ?? 0);
      taken.push({ ...link, timeMs });
    }
    // An index line may come before its files or outlive one. It is kept so that no guess takes the other.
    links = links.filter(({ request, reply, readMs }) => {
      return loose.has(request) || loose.has(reply) || (!listed.has(request) && !isSettled(readMs));
    });
    return taken;
  }

  async function describe(names: string[], read: typeof describeRequest): Promise<Body[]> {
    const bodies = [];
    for (const name of names) {
      const file = loose.get(name);
      try {
        // A file that was still being written is read again.
        if (file && !(file.body?.requestBytes && file.body.model)) file.body = await read(dir, name);
        if (file?.body) bodies.push(file.body);
      } catch (error) {
        loose.delete(name);
        if (codeOf(error) !== 'ENOENT') onFault(`cannot read ${join(dir, name)}: ${systemCause(error)}`);
      }
    }
    return bodies.sort((a, b) => a.timeMs - b.timeMs);
  }

  async function takeGuessed() {
    const linked = new Set(links.flatMap(({ request, reply }) => [request, reply]));
    const free = [...loose].filter(([name]) => !linked.has(name));
    const due = free.filter(([name, { listedMs }]) => name.endsWith(REPLY) && isSettled(listedMs));
    if (due.length === 0) return [];
    const names = (files: typeof free) => files.map(([name]) => name);
    const later = await describe(names(free.filter(([name]) => name.endsWith(REQUEST))), describeRequest);
    const open = new Set<Body>();
    let next = 0;
    return (await describe(names(due), describeReply)).flatMap((reply) => {
      for (let body; (body = later[next]) && body.timeMs <= reply.timeMs; next++) open.add(body);
      const request = requestFor(reply, [...open]);
      loose.delete(reply.name);
      if (!request) return [];
      open.delete(request);
      loose.delete(request.name);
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
      const names = [...loose.keys()].filter((name) => name.endsWith(REQUEST));
      return (await describe(names, describeRequest)).map(({ name, timeMs }) => ({ request: name, timeMs }));
    },
  };
}
