import { isCount, isObject } from '../../base/json.js';
import type { Boot } from '../../model/boot.js';
import { CATEGORIES } from '../../model/category.js';
import { PROFILE_LABELS } from '../../model/profile.js';

const hasTexts = (value: Record<string, unknown>, keys: readonly string[]) =>
  keys.every((key) => typeof value[key] === 'string');

const isTextList = (value: unknown) =>
  Array.isArray(value) && value.every((item) => typeof item === 'string');

export const isComponentKey = (value: unknown): value is Record<string, unknown> =>
  isObject(value) &&
  hasTexts(value, ['category', 'name', 'plugin', 'group']) &&
  Object.hasOwn(CATEGORIES, String(value.category));

const isComponent = (value: unknown) =>
  isComponentKey(value) &&
  hasTexts(value, ['origin', 'hash']) &&
  [value.qwen_tokens, value.estimated_tokens, value.claude_tokens ?? 0].every(isCount);

const isBoot = (value: Record<string, unknown>): value is Record<string, unknown> & Boot =>
  value.schema === 1 &&
  hasTexts(value, ['id', 'time', 'client_version', 'tokenizer']) &&
  !Number.isNaN(Date.parse(String(value.time))) &&
  isCount(value.estimated_boot_tokens) &&
  (value.boot_tokens === null || isCount(value.boot_tokens)) &&
  isObject(value.profile) &&
  hasTexts(value.profile, PROFILE_LABELS) &&
  Array.isArray(value.components) &&
  value.components.every(isComponent) &&
  hasTexts(value, ['source', 'fidelity']) &&
  isTextList(value.pending_servers ?? []);

/** Reads what `--format json` printed. Undefined for any other kind of value. */
export function readSavedBoot(value: unknown, where: string): { boot: Boot } | { fault: string } | undefined {
  if (!isObject(value) || !('schema' in value && 'profile' in value && 'components' in value))
    return undefined;
  // The first release wrote neither `source` nor `fidelity`, and read only whole requests.
  const boot = { source: 'file', fidelity: 'exact', ...value };
  return isBoot(boot) ? { boot } : { fault: `${where}: not a boot that this release can read` };
}
