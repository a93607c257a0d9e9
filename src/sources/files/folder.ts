import { readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { decodeUnicode } from '../../base/decode.js';
import { codeOf, InputError, systemCause } from '../../base/errors.js';
import { tooLarge, type BodyLimits } from '../../wire/body.js';
import { withBetas } from '../../wire/request.js';
import { openFolder, type ExchangeFiles } from '../bodies/folder.js';
import { captureOrFault, requestOf, isoTimeOf, startTokensOf, type CaptureOrFault } from './capture.js';

async function* readExchange(
  dir: string,
  exchange: ExchangeFiles,
  limits: BodyLimits,
): AsyncGenerator<CaptureOrFault> {
  const where = join(dir, exchange.request);
  async function read(name: string): Promise<string> {
    const path = join(dir, name);
    const { size } = await stat(path);
    if (size > limits.maxBodyBytes) throw new InputError(`${path}: ${tooLarge(limits.maxBodyBytes).message}`);
    return decodeUnicode(await readFile(path), path);
  }
  try {
    const body = await read(exchange.request);
    const reply = exchange.reply === undefined ? undefined : await read(exchange.reply);
    if (reply !== undefined && !reply.trimEnd().endsWith('}')) {
      yield { fault: `${join(dir, String(exchange.reply))}: the JSON is cut short` };
    }
    yield captureOrFault(where, () => {
      const request = requestOf(body, limits);
      const headers = withBetas({}, request);
      return { request, headers, usage: startTokensOf(reply), time: isoTimeOf(exchange.timeMs) };
    });
  } catch (error) {
    if (error instanceof InputError) yield { fault: error.message };
    else if (codeOf(error)) yield { fault: `cannot read ${where} or its response: ${systemCause(error)}` };
    else throw error;
  }
}

/** The requests in a folder that `OTEL_LOG_RAW_API_BODIES=file:DIR` wrote, oldest first. */
export async function* readFolder(dir: string, limits: BodyLimits): AsyncGenerator<CaptureOrFault> {
  const faults: string[] = [];
  const folder = openFolder(dir, { settleMs: 0, onFault: (fault) => faults.push(fault) });
  const exchanges = [...(await folder.answered()), ...(await folder.unanswered())];
  if (exchanges.length === 0) faults.push(`${dir}: is a folder with no *.request.json; name a file in it`);
  for (const fault of faults) yield { fault };
  for (const exchange of exchanges.sort((a, b) => a.timeMs - b.timeMs)) {
    yield* readExchange(dir, exchange, limits);
  }
}
