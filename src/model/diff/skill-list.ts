import { apportion, sum } from '../../base/sums.js';
import { componentKey } from '../boot.js';
import { isListedByNameOnly } from '../digest.js';
import { coreKey } from '../names.js';
import { causeKey, type Cause, type Change, type Uncaused } from './cause.js';
import type { Content } from './content.js';

// The client's list of skills has a budget. Over it, some skills are listed by name only, and the room that one
// skill frees or takes goes to or from the others.

const lacksDescription = (skill: Content) =>
  skill.hashes.some((hash) => isListedByNameOnly({ ...skill, hash }));

/** Sets apart the skills that only gained or lost their description, if the budget can account for that. */
export function withoutSwaps(
  changed: Uncaused[],
  old: Map<string, Content>,
  current: Map<string, Content>,
  client: Cause,
): Record<'kept' | 'swapped', Uncaused[]> {
  const skills = changed.filter(({ category }) => category === 'skill');
  const moves = new Set(skills.map(({ delta_qwen_tokens }) => Math.sign(delta_qwen_tokens)));
  // With the same client and nothing moving the other way, it is the user who hid a description or gave it back.
  const isBudget = client.kind !== 'settings' || (moves.has(1) && moves.has(-1));
  const swapped = new Set(
    skills.filter((skill) => {
      const was = old.get(componentKey(skill));
      const now = current.get(componentKey(skill));
      return isBudget && was && now && lacksDescription(was) !== lacksDescription(now);
    }),
  );
  return { kept: changed.filter((change) => !swapped.has(change)), swapped: [...swapped] };
}

/**
 * Shares the tokens of the `swapped` descriptions among the causes that freed or took their room in the list.
 * If no other skill changed, the client is the cause.
 */
export function roomChanges(swapped: Uncaused[], others: Change[], client: Cause): Change[] {
  const deltaTokens = sum(swapped.map(({ delta_tokens }) => delta_tokens));
  const sign = Math.sign(deltaTokens);
  const causes = new Map<string, { cause: Cause; tokens: number }>();
  for (const { category, cause, delta_tokens } of others) {
    if (category !== 'skill' || delta_tokens * sign >= 0) continue;
    const tokens = Math.abs(delta_tokens) + (causes.get(causeKey(cause))?.tokens ?? 0);
    causes.set(causeKey(cause), { cause, tokens });
  }
  const sharers = causes.size > 0 ? [...causes.values()] : [{ cause: client, tokens: 1 }];
  const weights = sharers.map(({ tokens }) => tokens);
  const shares = apportion(Math.abs(deltaTokens), weights);
  const qwenShares = apportion(
    Math.abs(sum(swapped.map(({ delta_qwen_tokens }) => delta_qwen_tokens))),
    weights,
  );

  return sharers.flatMap(({ cause }, at): Change[] => {
    const tokens = shares[at] ?? 0;
    if (tokens === 0) return [];
    const isNamed = cause.kind === 'skill' || cause.kind === 'plugin';
    const relation = sign > 0 ? 'in place of' : 'displaced by';
    const how = isNamed ? `${relation} ${cause.name}` : 'that fit the skill list';
    return [
      {
        ...coreKey('reminder', `descriptions ${how}`),
        change: sign > 0 ? 'grown' : 'shrunk',
        before_tokens: sign > 0 ? 0 : tokens,
        after_tokens: sign > 0 ? tokens : 0,
        delta_tokens: sign * tokens,
        delta_qwen_tokens: sign * (qwenShares[at] ?? 0),
        cause,
      },
    ];
  });
}
