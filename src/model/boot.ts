import { sum } from '../base/sums.js';
import type { Category } from './category.js';
import type { Profile } from './profile.js';

// A boot is the first request of a conversation, split into components: each tool, skill, memory section and so on.
// Its boot context is all of it but the user's own words.

/** What makes a component the same one in two boots. */
export interface ComponentKey {
  category: Category;
  name: string;
  /** The plugin that brought it, else `core`. */
  plugin: string;
  /** Its MCP server or memory file, else empty. */
  group: string;
}

export interface Component extends ComponentKey {
  /** JSON Pointer of the tool or block that holds it; empty when it is not in the request. */
  origin: string;
  qwen_tokens: number;
  /** Claude tokens by the estimator alone, before the server's total is known. */
  estimated_tokens: number;
  claude_tokens: number | null;
  /** Digest of the text, blind to the white space around it. Empty for the user's own words. */
  hash: string;
  /** For a tool, the digest of all but its name, which finds it again after a rename. */
  definition_hash?: string;
}

/** Claude's two tokenizers, each named after a model release that uses it. */
export type Tokenizer = 'claude-4.6' | 'claude-4.7';

export type CalibrationMethod = 'weighted' | 'proportional';

/** The numbers of a boot. Those that can be null are null without usage. */
export interface Tally {
  cal_source: 'auto' | 'none';
  calibration: CalibrationMethod;
  tokenizer: Tokenizer;
  /** `model`: known for this model; `usage`: the one that fits the server's count; `assumed`: neither. */
  tokenizer_source: 'model' | 'usage' | 'assumed';
  qwen_total: number;
  claude_total: number | null;
  estimated_total: number;
  calibration_ratio: number | null;
  boot_tokens: number | null;
  estimated_boot_tokens: number;
  components: Component[];
}

/** Where a request was read: on its way, in the client's transcript or raw-bodies folder, or in a file. */
export type Source = 'proxy' | 'transcript' | 'bodies' | 'file';

/**
 * - `exact`: from the request itself.
 * - `rebuilt`: from a transcript's snapshots, with every component.
 * - `partial`: the total is known, and only some components are.
 */
export type Fidelity = 'exact' | 'rebuilt' | 'partial';

/** One analysed request: names and numbers, never text. This is the public JSON form. */
export interface Boot extends Tally {
  schema: 1;
  /** Twelve hex digits. A retry has the id of its first attempt. */
  id: string;
  time: string;
  profile: Profile;
  /** What `claude --resume` takes. */
  session_id: string | null;
  client_version: string;
  source: Source;
  fidelity: Fidelity;
  /** The MCP servers that had not connected, so that their tools are missing. */
  pending_servers?: string[];
  /** It follows a compaction, after which some releases do not send their listings again. */
  after_compaction?: true;
  /**
   * Its total includes conversation that the transcript does not record, such as a file that the prompt mentions.
   * `boot_tokens` is then at most that of its session's earlier boot, or null if there is none.
   */
  unrecorded_conversation?: true;
  /** The tokens of the listings that came with a later request. They are estimates, and are in every total. */
  late_listing_tokens?: number;
  /** Qwen3 tokens of the text that Claude Code added and no recogniser knows. */
  unrecognised_tokens: number;
}

/** The `plugin` of a component that no plugin brought. */
export const CORE = 'core';

/** The `unattributed` row of a partial boot: all that its transcript does not have. */
export const NOT_RECORDED = 'not recorded';

export const componentKey = ({ category, name, plugin, group }: ComponentKey): string =>
  JSON.stringify([category, name, plugin, group]);

/** The components that make up the boot context: all but the user's own words. */
export const bootComponents = (tally: Pick<Tally, 'components'>): Component[] =>
  tally.components.filter((component) => component.category !== 'conversation');

/** The best figure there is: calibrated, else estimated. */
export const bestTokens = (component: Component): number =>
  component.claude_tokens ?? component.estimated_tokens;

/** The size of a boot context: calibrated, else estimated. */
export const sizeOf = (boot: Pick<Tally, 'boot_tokens' | 'estimated_boot_tokens'>): number =>
  boot.boot_tokens ?? boot.estimated_boot_tokens;

/** Whether a boot's size is a measurement of its own boot context, and so fit to compare or to show as the latest. */
export const hasOwnSize = (
  boot: Pick<Boot, 'fidelity' | 'after_compaction' | 'unrecorded_conversation'>,
): boolean => boot.fidelity !== 'partial' || !(boot.after_compaction ?? boot.unrecorded_conversation);

/** Whether unrecorded conversation hides a boot's size. `sizeOf` then gives only its recorded components. */
export const isSizeUnknown = (boot: Pick<Boot, 'unrecorded_conversation' | 'boot_tokens'>): boolean =>
  boot.unrecorded_conversation === true && boot.boot_tokens === null;

/** A client that defers no tools names no server as connecting, and offers this tool while one is. */
export const WAITING_TOOL = 'WaitForMcpServers';

export const isWaiting = ({ components }: Boot): boolean =>
  components.some(({ name }) => name === WAITING_TOOL);

/** A boot with more components, which its server never counted. Every total grows by them. */
export function withComponents(boot: Boot, added: Component[]): Boot {
  const tokens = sum(added.map(bestTokens));
  const estimated = sum(added.map((one) => one.estimated_tokens));
  const grown = (total: number | null) => (total === null ? null : total + tokens);
  const counted = (one: Component) => ({
    ...one,
    claude_tokens: boot.claude_total === null ? null : bestTokens(one),
  });
  return {
    ...boot,
    qwen_total: boot.qwen_total + sum(added.map(({ qwen_tokens }) => qwen_tokens)),
    claude_total: grown(boot.claude_total),
    estimated_total: boot.estimated_total + estimated,
    boot_tokens: grown(boot.boot_tokens),
    estimated_boot_tokens: boot.estimated_boot_tokens + estimated,
    components: [...boot.components, ...added.map(counted)],
  };
}
