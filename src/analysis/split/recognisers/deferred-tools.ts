import { toolKey } from '../../../model/names.js';
import { reminderAt } from '../cut.js';
import { lineEnd, matchesOf, paragraphEnd } from '../lines.js';
import type { Recogniser } from '../recogniser.js';

const NAME = /^(?:- )?([\w.-]{1,200})(?:: |$)/gm;
const PREAMBLE = 'deferred tool list preamble';

/**
 * The list of deferred tools, whose schemas are loaded only when the model searches for them. It has one name
 * a line, some with a hint after a colon, and ends at a blank line or a closing tag.
 */
export const deferredTools: Recogniser = {
  kind: 'deferred_tool',
  opens:
    /^(?:The following deferred tools are (?:now )?available\b|Available deferred tools\b|<available-deferred-tools>$)/my,
  isUntagged: true,
  read(text) {
    const start = lineEnd(text, 0);
    const list = text.slice(0, paragraphEnd(text, start));
    const names = matchesOf(list, NAME).map(({ index, 1: name = '' }) => ({
      at: index,
      key: toolKey(name, true),
    }));
    const close = list.indexOf('\n</available-deferred-tools>') + 1;
    if (close === 0) return { cuts: [reminderAt(0, PREAMBLE), ...names], end: list.length };
    return {
      cuts: [reminderAt(0, PREAMBLE), ...names.filter(({ at }) => at < close), reminderAt(close, PREAMBLE)],
      end: lineEnd(text, close),
    };
  },
};
