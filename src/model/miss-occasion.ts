import type { Miss } from './observation.js';

// Where the changed component is not known, a cache miss may be named after its occasion: the event in the
// session that came just before it. The status line loads this, so it must stay small.

export type MissReason = Pick<Miss, 'cause' | 'name'>;

export const MISS_OCCASIONS = [
  'resume',
  'first tool search',
  'cleared tool results',
  'Remote Control',
  'switch of mode',
] as const;

export type MissOccasion = (typeof MISS_OCCASIONS)[number];

export function occasionOf({ cause, name }: MissReason): MissOccasion | undefined {
  // With any other cause the name is the user's own, and a skill may well be called "resume".
  const isPartOfPrompt = cause === 'tool' || cause === 'system_prompt' || cause === 'conversation';
  return isPartOfPrompt ? MISS_OCCASIONS.find((occasion) => occasion === name) : undefined;
}

/** Whether the miss is of a part of the system prompt that the client updates by itself. */
export const isSelfChanging = ({ cause, name }: MissReason): boolean =>
  cause === 'system_prompt' && (name === 'date' || name === 'git status');
