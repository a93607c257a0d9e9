// A baseline is the file in a repository that records each component's size, for later boots to be compared with.
import { readFileSync } from 'node:fs';
import { rewriteJsonFile } from '../../base/atomic.js';
import { decodeText, decodeUnicode } from '../../base/decode.js';
import { codeOf, InputError, systemCause } from '../../base/errors.js';
import { findBreak } from '../../base/json-syntax.js';
import { isObject, isCount } from '../../base/json.js';
import { sum } from '../../base/sums.js';
import type { Boot } from '../../model/boot.js';
import { isComponentKey } from '../../sources/files/saved-boot.js';
import type { BaselineComponent } from './portable.js';

const VERSION = 1;

/** The stored form. It has no time, user, project or path, so that it changes only when the boot does. */
export interface Baseline {
  bootgauge_baseline: typeof VERSION;
  client_version: string;
  entrypoint: string;
  model: string;
  tokenizer: string;
  /** Absent from the first release's baselines, which cut and named some components otherwise. */
  naming?: 2;
  /** The MCP servers that had not connected when it was written. */
  unconnected?: string[];
  components: BaselineComponent[];
}

export const baselineOf = (boot: Boot, components: BaselineComponent[]): Baseline => ({
  bootgauge_baseline: VERSION,
  client_version: boot.client_version,
  entrypoint: boot.profile.entrypoint,
  model: boot.profile.model,
  tokenizer: boot.tokenizer,
  naming: 2,
  ...(boot.pending_servers && { unconnected: boot.pending_servers.toSorted() }),
  components,
});

export const baselineTokens = ({ components }: Baseline): number =>
  sum(components.map(({ tokens }) => tokens));

/** Writes one component a line, and no total, so that a change is one line to review and branches seldom conflict. */
function serialise({ components, ...head }: Baseline): string {
  const fields = Object.entries(head).map(([key, value]) => `  "${key}": ${JSON.stringify(value)},\n`);
  const lines = components.map((entry) => `    ${JSON.stringify(entry)}`);
  return `{\n${fields.join('')}  "components": [\n${lines.join(',\n')}\n  ]\n}\n`;
}

const isEntry = (value: unknown) =>
  isComponentKey(value) && isCount(value.tokens) && isCount(value.qwen_tokens);

function isBaseline(value: Record<string, unknown>): value is Record<string, unknown> & Baseline {
  const isText = (text: unknown) => typeof text === 'string';
  const unconnected = value.unconnected ?? [];
  return (
    value.bootgauge_baseline === VERSION &&
    [value.client_version, value.entrypoint, value.model, value.tokenizer].every(isText) &&
    Array.isArray(unconnected) &&
    unconnected.every(isText) &&
    Array.isArray(value.components) &&
    value.components.every(isEntry)
  );
}

/** Undefined if there is no such file. */
function readBytes(path: string): Buffer | undefined {
  try {
    return readFileSync(path);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw new InputError(`cannot read the baseline ${path}: ${systemCause(error)}`);
  }
}

function refuseNewer(path: string, text: string): void {
  const version = Number(/"bootgauge_baseline"\s*:\s*(\d+)/.exec(text)?.[1]);
  if (version > VERSION) throw new InputError(`${path} is a version ${version} baseline; upgrade bootgauge`);
}

export function readBaseline(path: string): Baseline {
  const bytes = readBytes(path);
  if (!bytes) throw new InputError(`there is no baseline at ${path}; write one with --update`);
  const text = decodeUnicode(bytes, path);
  refuseNewer(path, text);
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    const { index, cause } = findBreak(text.trimEnd().split('\n'));
    throw new InputError(`${path}:${index + 1}: ${cause}; write it again with --update`);
  }
  if (isObject(value) && isBaseline(value)) return value;
  throw new InputError(`${path}: not a baseline as check --update writes it`);
}

/** Throws unless the file is missing, empty or a baseline. A damaged baseline, as after a merge conflict, will do. */
export function checkReplaceable(path: string): void {
  const text = decodeText(readBytes(path) ?? Buffer.alloc(0));
  refuseNewer(path, text);
  if (text.trim() !== '' && !/^\s*\{?\s*"bootgauge_baseline"/m.test(text)) {
    throw new InputError(
      `${path} is not a baseline, so --update will not replace it; choose another with --baseline`,
    );
  }
}

export function writeBaseline(path: string, baseline: Baseline): void {
  try {
    rewriteJsonFile(path, serialise(baseline));
  } catch (error) {
    throw new InputError(`cannot write the baseline ${path}: ${systemCause(error)}`);
  }
}
