import type { TrimFinding } from '../../../model/trim-report.js';

/** A finding, with nothing in the fields of its place that do not apply. */
export function finding(
  kind: TrimFinding['kind'],
  tokens: number,
  advice: string,
  { file = '', heading = '', plugin = null }: Partial<TrimFinding> = {},
): TrimFinding {
  return { kind, file, heading, plugin, tokens, advice };
}
