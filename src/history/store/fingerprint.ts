import { hash } from 'node:crypto';
import { sum } from '../../base/sums.js';
import { bestTokens, type Boot } from '../../model/boot.js';
import type { Category } from '../../model/category.js';
import { contentOf } from '../../model/diff/content.js';

// The digests by which the store finds equal things without keeping or comparing their text.

/** The categories that hold MCP servers, skills and agents. Together these are a boot's extension set. */
export const EXTENSION_CATEGORIES: readonly Category[] = [
  'mcp_tool',
  'mcp_instructions',
  'deferred_tool',
  'agent',
  'skill',
];

/** Tokens that no text explains are rounded to steps of this size, so that a small wobble is no new set-up. */
const UNEXPLAINED_STEP_TOKENS = 250;

export const storeDigest = (text: string): string => hash('sha256', text, 'base64url').slice(0, 22);

/** A digest of 48 bits, which SQLite keeps in six bytes. */
export const numberOf = (text: string): number => parseInt(hash('sha256', text).slice(0, 12), 16);

const numberOfSet = (lines: string[]) => numberOf(lines.toSorted().join('\n'));

/** A digest of what a boot is made of, with every figure. It is blind to the order of an object's keys. */
export function contentDigestOf({ claude_total, pending_servers, components }: Boot): string {
  const rows = components.map((one) => [one.category, one.name, one.origin, one.hash, one.claude_tokens]);
  return storeDigest(JSON.stringify([claude_total, pending_servers, rows]));
}

/**
 * Digests of a boot's set-up (its model, release and text) and of its extension set. Neither covers the date or
 * the git status, which change by themselves.
 */
export function fingerprintsOf(boot: Boot): { setup: number; extensionSet: number } {
  const setup = [boot.profile.model, boot.client_version];
  const extensionSet: string[] = [boot.tokenizer];
  for (const [key, { category, hashes, qwenTokens }] of contentOf(boot)) {
    // A hook is compared by size, since its text names its trigger: a start, /clear or /compact.
    const line = key + (category === 'hook' ? String(qwenTokens) : hashes.join());
    if (category !== 'environment') setup.push(line);
    if (EXTENSION_CATEGORIES.includes(category)) extensionSet.push(line);
  }
  // What no text explains can grow too, on the server's side or in the part that a transcript leaves out.
  const unexplained = sum(
    boot.components.filter(({ category }) => category === 'unattributed').map(bestTokens),
  );
  const steps = Math.round(unexplained / UNEXPLAINED_STEP_TOKENS);
  if (steps !== 0) setup.push(`unexplained ${steps}`);
  if (boot.after_compaction) setup.push('after compaction');
  for (const server of boot.pending_servers ?? []) setup.push(`pending ${server}`);
  return { setup: numberOfSet(setup), extensionSet: numberOfSet(extensionSet) };
}
