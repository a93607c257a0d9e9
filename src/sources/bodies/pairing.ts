import { createReadStream } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { decodeText } from '../../base/decode.js';
import type { Tokenizer } from '../../model/boot.js';
import { modelOf } from '../../model/models.js';
import { inputTotal } from '../../model/usage.js';
import { readWholeReply } from '../../wire/reply.js';

/** What pairing knows of a request or reply file. */
export interface BodyFile {
  name: string;
  timeMs: number;
  model?: string;
  /** A request's size, or the size that a reply's input count suggests for its request. */
  requestBytes: number;
}

/** No reply takes longer, so an older request was aborted or failed. */
const LONGEST_REPLY_MS = 60 * 60 * 1000;

const isWithin = (factor: number, a: number, b: number) => a <= b * factor && b <= a * factor;

/**
 * The request that a reply answers, where no index says. Nothing in the two files joins them, so each
 * clue narrows the requests that were open, unless it would leave none. The newest of the rest is taken:
 * the others are most often its failed attempts.
 */
export function requestFor(reply: BodyFile, requests: BodyFile[]): BodyFile | undefined {
  const clues: ((request: BodyFile) => boolean)[] = [
    ({ model }) => model !== undefined && reply.model?.startsWith(model) === true,
    ({ requestBytes }) => isWithin(2, requestBytes, reply.requestBytes),
    // The next request can follow within one tick of the file system's clock.
    ({ timeMs }) => timeMs < reply.timeMs,
    ({ requestBytes }) => isWithin(1.1, requestBytes, reply.requestBytes),
  ];
  let open = requests.filter(
    ({ timeMs }) => timeMs <= reply.timeMs && timeMs > reply.timeMs - LONGEST_REPLY_MS,
  );
  for (const clue of clues) if (open.some(clue)) open = open.filter(clue);
  return open.sort((a, b) => a.timeMs - b.timeMs).at(-1);
}

/** Bytes of a Claude Code request to one token. Boots of several releases were within 4% of these. */
const BYTES_A_TOKEN: Record<Tokenizer, number> = { 'claude-4.6': 3.8, 'claude-4.7': 2.8 };

const modelIn = (json: string) => /"model":\s*"([^"]*)"/.exec(json)?.[1];

/** Reads only the head, where the client puts the model: a folder holds gigabytes of requests. */
export async function describeRequest(dir: string, name: string): Promise<BodyFile> {
  const path = join(dir, name);
  const { mtimeMs, size } = await stat(path);
  const model = modelIn(await text(createReadStream(path, { end: 255 })));
  return { name, timeMs: mtimeMs, model, requestBytes: size };
}

export async function describeReply(dir: string, name: string): Promise<BodyFile> {
  const path = join(dir, name);
  const json = decodeText(await readFile(path));
  const usage = readWholeReply(json);
  const model = modelIn(json);
  const tokenizer = modelOf(model ?? '')?.tokenizer ?? 'claude-4.7';
  const requestBytes = usage ? inputTotal(usage.start) * BYTES_A_TOKEN[tokenizer] : NaN;
  return { name, timeMs: (await stat(path)).mtimeMs, model, requestBytes };
}
