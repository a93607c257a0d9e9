// What `bootgauge check` finds when it holds a boot to its budget. These types are the public JSON form.
import type { Boot, ComponentKey } from './boot.js';

/** One limit, and how the boot stands to it. */
export interface LimitResult {
  kind: 'total' | 'category' | 'server' | 'plugin' | 'memory' | 'growth' | 'unconnected';
  /** The category, server, plugin or file. Empty for the total and for growth. */
  name: string;
  tokens: number;
  limit: number;
  ok: boolean;
}

/** A component whose size differs from that in the baseline. */
export interface BaselineChange extends ComponentKey {
  change: 'added' | 'removed' | 'grown' | 'shrunk';
  before_tokens: number;
  after_tokens: number;
  delta_tokens: number;
}

export interface BaselineComparison {
  /** The baseline's total, as the current tokenizer and estimator count it. */
  before_tokens: number;
  delta_tokens: number;
  allowed_tokens: number;
  /** Largest first. */
  changes: BaselineChange[];
}

export interface Verdict {
  schema: 1;
  ok: boolean;
  tokens: number;
  cal_source: Boot['cal_source'];
  /** Those that failed come first. */
  results: LimitResult[];
  baseline: BaselineComparison | null;
  /** The largest components under the limits that failed. */
  largest: (ComponentKey & { tokens: number })[];
  notes: string[];
}
