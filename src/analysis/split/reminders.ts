import { reminderAt, shift, UNRECOGNISED, type Cut } from './cut.js';
import { outsideFences, matchesOf } from './lines.js';
import { cutParts, type CutOptions } from './parts.js';
import type { SplitContext } from './recogniser.js';
import { recogniserOf } from './recognisers/index.js';

// A reminder is text that the client adds to a message, between `<system-reminder>` tags.

const OPEN = /^\s*<system-reminder>\n?/;
const CLOSE = '</system-reminder>';
const CLOSE_THEN_OPEN = /<\/system-reminder>\s{0,8}<system-reminder>\n?/g;
const MAX_REMINDERS_IN_A_TEXT = 256;

export const unrecognised: CutOptions['between'] = () => [{ at: 0, key: UNRECOGNISED }];

export const isReminder = (text: string): boolean => OPEN.test(text) && text.includes(CLOSE);

/** Where the last closing tag, and the white space after it, ends. */
export function remindersEnd(text: string): number {
  const rest = text.slice(text.lastIndexOf(CLOSE) + CLOSE.length);
  return text.length - rest.trimStart().length;
}

/**
 * Cuts a text from its first `<system-reminder>` tag to its last. `isJoined` says that the client may
 * have joined several reminders in it; if not, tags inside a document are the document's own.
 */
export function cutReminders(text: string, isJoined: boolean, context: SplitContext): Cut[] {
  const cuts: Cut[][] = [[reminderAt(0, 'reminder tags')]];
  let start = OPEN.exec(text)?.[0].length ?? 0;
  const closeAt = (end: number) => {
    const inside = cutParts(text.slice(start, end), { between: unrecognised, isTagged: true }, context);
    context.countCuts(1);
    cuts.push(shift(inside, start), [reminderAt(end, 'reminder tags')]);
  };

  const last = text.lastIndexOf(CLOSE);
  let opened = recogniserOf(text.slice(start));
  for (const seam of outsideFences(text, matchesOf(text, CLOSE_THEN_OPEN, MAX_REMINDERS_IN_A_TEXT))) {
    const next = seam.index + seam[0].length;
    const following = recogniserOf(text.slice(next));
    if (opened?.holds === 'documents' && !(isJoined && following)) continue;
    if (next > last) break;
    closeAt(seam.index);
    start = next;
    opened = following;
  }
  closeAt(last);
  return cuts.flat();
}
