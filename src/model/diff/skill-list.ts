import { sum } from '../../base/sums.js';
import { componentKey } from '../boot.js';
import { isListedByNameOnly } from '../digest.js';
import { coreKey } from '../names.js';
import type { Cause, Change } from './cause.js';
import type { Content } from './content.js';

// The client's list of skills has a budget. Over it, some skills are listed by name only, and the room that one
// skill frees or takes goes to or from the others.

type Uncaused = Omit<Change, 'cause'>;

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
      const [was, now] = [old.get(componentKey(skill)), current.get(componentKey(skill))];
      return isBudget && was && now && lacksDescription(was) !== lacksDescription(now);
    }),
  );
  return { kept: changed.filter((change) => !swapped.has(change)), swapped: [...swapped] };
}

/** Those descriptions as one change, whose cause is the skill that freed or took the most room. */
export function roomChange(swapped: Uncaused[], others: Change[], client: Cause): Change[] {
  const total = (field: keyof Uncaused & `${string}_tokens`) => sum(swapped.map((skill) => skill[field]));
  const delta_tokens = total('delta_tokens');
  if (delta_tokens === 0) return [];
  const [largest] = others
    .filter((change) => change.category === 'skill' && change.delta_tokens * delta_tokens < 0)
    .sort((a, b) => Math.abs(b.delta_tokens) - Math.abs(a.delta_tokens));
  return [
    {
      ...coreKey('reminder', 'descriptions that fit the skill list'),
      change: delta_tokens > 0 ? 'grown' : 'shrunk',
      before_tokens: total('before_tokens'),
      after_tokens: total('after_tokens'),
      delta_tokens,
      delta_qwen_tokens: total('delta_qwen_tokens'),
      cause: largest?.cause ?? client,
    },
  ];
}
