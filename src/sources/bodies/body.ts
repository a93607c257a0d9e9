import { createReadStream } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { decodeText } from '../../base/decode.js';
import type { Tokenizer } from '../../model/boot.js';
import { modelOf } from '../../model/models.js';
import { inputTotal } from '../../model/usage.js';
import { readWholeReply } from '../../wire/reply.js';
import type { Body } from './pairing.js';

/** Bytes of a Claude Code request to one token. Boots of several releases were within 4% of these. */
const BYTES_A_TOKEN: Record<Tokenizer, number> = { 'claude-4.6': 3.8, 'claude-4.7': 2.8 };

const modelIn = (json: string) => /"model":\s*"([^"]*)"/.exec(json)?.[1];

/** Reads only the head, where the client puts the model: a folder holds gigabytes of requests. */
export async function describeRequest(dir: string, name: string): Promise<Body> {
  const path = join(dir, name);
  const { mtimeMs, size } = await stat(path);
  const model = modelIn(await text(createReadStream(path, { end: 255 })));
  return { name, timeMs: mtimeMs, model, requestBytes: size };
}

export async function describeReply(dir: string, name: string): Promise<Body> {
  const path = join(dir, name);
  const json = decodeText(await readFile(path));
  const usage = readWholeReply(json);
  const model = modelIn(json);
  const tokenizer = modelOf(model ?? '')?.tokenizer ?? 'claude-4.7';
  const requestBytes = usage ? inputTotal(usage.start) * BYTES_A_TOKEN[tokenizer] : NaN;
  return { name, timeMs: (await stat(path)).mtimeMs, model, requestBytes };
}
