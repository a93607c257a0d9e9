import { sum } from '../base/sums.js';
import {
  NOT_RECORDED,
  type Boot,
  type CalibrationMethod,
  type Component,
  type Tally,
} from '../model/boot.js';
import { coreKey } from '../model/names.js';
import { calibrate } from './tokens/calibrate.js';
import type { Counted } from './tokens/counter.js';

// A partial boot is one of which a transcript has the server's total and only some of the text. The estimates of
// that text stand, and the remainder of the total is "not recorded".

/** What is known of a partial boot's remainder. */
export interface RemainderClues {
  /** Whether some of it is conversation, such as a file that the prompt mentions. */
  hidesConversation?: boolean;
  /** For a boot after a compaction, the size of its session's boot before that. */
  earlierBootTokens?: number;
}

export const unrecordedRow = (
  category: 'unattributed' | 'conversation',
  tokens: number,
  name = NOT_RECORDED,
): Component => ({
  ...coreKey(category, name),
  origin: '',
  hash: '',
  qwen_tokens: 0,
  estimated_tokens: tokens,
  claude_tokens: tokens,
});

export function tallyPartialBoot(
  counted: Counted,
  total: number | null,
  method: CalibrationMethod,
  { hidesConversation = false, earlierBootTokens }: RemainderClues,
): Tally & Pick<Boot, 'unrecorded_conversation'> {
  const known = calibrate(counted, null, 'proportional');
  if (total === null) return known;
  const remainder = total - sum(known.components.map((row) => row.estimated_tokens));
  if (remainder < 0) return calibrate(counted, total, method);

  // A compaction does not make the boot context larger, so what exceeds the earlier boot is conversation.
  const isUnknown = hidesConversation && earlierBootTokens === undefined;
  const room = Math.max(0, (earlierBootTokens ?? Infinity) - known.estimated_boot_tokens);
  const ofBoot = isUnknown ? 0 : Math.min(remainder, room);
  const ofConversation = remainder - ofBoot;
  const bootTokens = known.estimated_boot_tokens + ofBoot;
  return {
    ...known,
    ...((hidesConversation || ofConversation > 0) && { unrecorded_conversation: true }),
    cal_source: 'auto',
    calibration: method,
    claude_total: total,
    estimated_total: total,
    boot_tokens: isUnknown ? null : bootTokens,
    estimated_boot_tokens: bootTokens,
    components: [
      ...known.components.map((row) => ({ ...row, claude_tokens: row.estimated_tokens })),
      ...(isUnknown ? [] : [unrecordedRow('unattributed', ofBoot)]),
      ...(ofConversation > 0 ? [unrecordedRow('conversation', ofConversation)] : []),
    ],
  };
}
