import { entryKey } from '../../../model/names.js';
import { reminderAt } from '../cut.js';
import { lineEnd, matchesOf } from '../lines.js';
import type { Recogniser } from '../recogniser.js';

const ENTRY = /^ {0,8}<skill>\s{0,16}<name>\s{0,8}([^\s<][^\n<]{0,199})\s{0,8}<\/name>/gm;
const CLOSE = '</available_skills>';

/** The skill catalogue as XML. */
export const skillTags: Recogniser = {
  kind: 'skill',
  opens: /^<available_skills>$/my,
  holds: 'entries',
  read(text) {
    const close = text.includes(CLOSE) ? text.lastIndexOf(CLOSE) : text.length;
    const entries = matchesOf(text.slice(0, close), ENTRY).map(({ index, 1: name = '' }) => ({
      at: index,
      key: entryKey('skill', name.trim()),
    }));
    return {
      cuts: [reminderAt(0, 'skill list preamble'), ...entries, reminderAt(close, 'skill list preamble')],
      end: lineEnd(text, close + (text.startsWith(`${CLOSE}\n</skills>`, close) ? CLOSE.length + 1 : 0)),
    };
  },
};
