import { mkdirSync } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import type { Analysis } from '../../analysis/thread/thread.js';
import { decodeText } from '../../base/decode.js';
import { codeOf, InputError, Refusal, systemCause } from '../../base/errors.js';
import { parseJson } from '../../base/json.js';
import type { Trouble } from '../../base/trouble.js';
import { parseRequest, tooLarge, type BodyLimits } from '../../wire/body.js';
import { withBetas } from '../../wire/request.js';
import { openFolder, type ExchangeFiles } from './folder.js';

interface BodiesWatchOptions {
  analysis: Pick<Analysis, 'send' | 'idle'>;
  /** Whether an earlier run has counted this exchange. */
  hasSource: (sourceKey: string) => boolean;
  onTrouble: (trouble: Trouble) => void;
  limits: BodyLimits;
}

// Polling also works on network and container mounts, where change events do not arrive.
const POLL_MS = 500;
const SETTLE_MS = 1000;
/** A file that is not whole, and has not changed for this long, never will be. */
const WRITING_MS = 30_000;

export const watchWarning = (dir: string): string =>
  `Claude Code keeps whole prompts, file contents and replies in ${dir}, and never removes them. ` +
  'Keep the folder private and delete old files; bootgauge only reads it.';

/** Follows a raw-bodies folder, and gives each exchange in it to the analysis once. */
export function startWatch(dir: string, { analysis, hasSource, onTrouble, limits }: BodiesWatchOptions) {
  try {
    mkdirSync(dir, { recursive: true, mode: 0o700 });
  } catch (error) {
    const cause = codeOf(error) === 'EEXIST' ? 'it is not a folder' : systemCause(error);
    throw new InputError(`cannot watch ${dir}: ${cause}; check --watch`);
  }
  const onFault = (message: string) => onTrouble({ type: 'error', reason: 'watch', message });
  const folder = openFolder(dir, { settleMs: SETTLE_MS, onFault });
  const stopping = new AbortController();

  /** Undefined while the client is still writing the file. */
  async function read<Value>(name: string, parse: (text: string) => Value) {
    const path = join(dir, name);
    const { size, mtimeMs } = await stat(path);
    try {
      if (size > limits.maxBodyBytes) throw tooLarge(limits.maxBodyBytes);
      const text = decodeText(await readFile(path));
      return { value: parse(text), bytes: Buffer.from(text) };
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (error.reason === 'malformed' && Math.abs(Date.now() - mtimeMs) < WRITING_MS) return undefined;
      throw new Refusal(error.reason, `${path}: ${error.message}`);
    }
  }

  function checkReply(text: string): void {
    if (parseJson(text, limits.maxNesting) === undefined) throw new Refusal('malformed', 'not valid JSON');
  }

  /** False if it must be tried again. */
  async function deliver({
    request: id,
    reply: replyName,
    timeMs,
  }: Required<ExchangeFiles>): Promise<boolean> {
    // The client names each request by a random UUID, so the name is the same wherever the folder is.
    if (hasSource(id)) return true;
    try {
      const reply = await read(replyName, checkReply);
      const request = await read(id, (text) => parseRequest(Buffer.from(text), undefined, limits).request);
      if (!request || !reply) return false;
      analysis.send({
        id,
        type: 'request',
        timeMs,
        headers: withBetas({}, request.value),
        body: request.bytes,
        source: 'bodies',
        sourceKey: id,
      });
      analysis.send({ id, type: 'reply', status: 200 });
      analysis.send({ id, type: 'data', bytes: reply.bytes });
      analysis.send({ id, type: 'end' });
      await analysis.idle();
    } catch (error) {
      if (error instanceof Refusal) onTrouble({ type: 'drop', reason: error.reason, message: error.message });
      else onFault(`cannot read ${join(dir, id)} or its response: ${systemCause(error)}`);
    }
    return true;
  }

  async function follow(): Promise<void> {
    let waiting: Required<ExchangeFiles>[] = [];
    let lastFault: string | undefined;
    const { signal } = stopping;
    while (!signal.aborted) {
      try {
        const exchanges = waiting.concat(await folder.answered());
        waiting = [];
        for (const exchange of exchanges) {
          if (stopping.signal.aborted) return;
          if (!(await deliver(exchange))) waiting.push(exchange);
        }
        lastFault = undefined;
      } catch (error) {
        const fault = `cannot read ${dir}: ${systemCause(error)}`;
        if (fault !== lastFault) onFault(fault);
        lastFault = fault;
      }
      await setTimeout(POLL_MS, undefined, { signal }).catch(() => undefined);
    }
  }

  const following = follow();
  return {
    stop(): Promise<void> {
      stopping.abort();
      return following;
    },
  };
}
