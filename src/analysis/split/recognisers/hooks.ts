import { coreKey } from '../../../model/names.js';
import { followsBlankLine, matchesOf } from '../lines.js';
import type { Recogniser } from '../recogniser.js';

const OPENS =
  /^(?:([A-Z][A-Za-z]{1,40})(?::\S{1,200})? hook (?:success|additional context|blocking error|stopped continuation)\b|<([a-z-]{1,40})-hook>)/gm;

/** `<session-start-hook>` is the event `SessionStart`. */
const eventOfTag = (tag: string) =>
  tag.replace(/(?:^|-)([a-z])/g, (_, letter: string) => letter.toUpperCase());

/** What the user's hooks printed for the model. Each row is named after the hook's event. */
export const hooks: Recogniser = {
  kind: 'hook',
  opens: new RegExp(OPENS, 'my'),
  holds: 'documents',
  isUntagged: true,
  read: (text) => ({
    cuts: matchesOf(text, OPENS)
      .filter(({ index }) => index === 0 || followsBlankLine(text, index))
      .map(({ index, 1: event, 2: tag = '' }) => ({
        at: index,
        key: coreKey('hook', event ?? eventOfTag(tag)),
      })),
  }),
};
