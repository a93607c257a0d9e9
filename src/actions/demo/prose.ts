import { seeded } from './random.js';

const OPENINGS = [
  'Before anything is written,',
  'When the result is long,',
  'If the name matches twice,',
  'Unless the caller says otherwise,',
  'After a failed attempt,',
  'On a shared branch,',
  'Where two sources disagree,',
  'For a first look,',
] as const;

const ADVICE = [
  'read the current state and quote its identifier',
  'ask for one page at a time and keep the cursor',
  'prefer the narrowest filter that answers the question',
  'leave the original in place and work on a copy',
  'say which step was skipped and why',
  'check the `status` field rather than the message',
  'give paths relative to the root of the repository',
  'keep times in UTC and sizes in bytes',
  'run the quick checks first and the slow ones last',
] as const;

const REASONS = [
  'so that the change can be undone',
  'because the order is not guaranteed',
  'since at most 200 entries come back',
  'as the cache may be a minute old',
  'so that a reviewer can follow it',
  'because an empty list is a valid answer',
  'which saves a second round trip',
] as const;

/** Filler that reads and tokenizes like instructions. A longer text begins with the shorter one. */
export function prose(seed: string, characters: number): string {
  const random = seeded(seed);
  let text = '';
  while (text.length < characters) {
    text += `${random.pick(OPENINGS)} ${random.pick(ADVICE)}, ${random.pick(REASONS)}. `;
  }
  return text.trimEnd();
}

/** Names, each with the length of its text in characters. */
export type TextSizes = Record<string, number>;

/** Markdown with a heading of the given level for each name. */
export const sections = (level: string, sizes: TextSizes): string =>
  Object.entries(sizes)
    .map(([heading, characters]) => `${level} ${heading}\n${prose(heading, characters)}`)
    .join('\n\n');

export const catalogue = (sizes: TextSizes, ending = ''): string =>
  Object.entries(sizes)
    .map(([name, characters]) => `- ${name}: ${prose(name, characters)}${ending}`)
    .join('\n');
