import { entryKey } from '../../../model/names.js';
import { reminderAt } from '../cut.js';
import { lineEnd, matchesOf, paragraphEnd } from '../lines.js';
import type { Recogniser } from '../recogniser.js';

const ENTRY = /^- (.{1,200}?):(?: |$)/gm;
const TOOLS = /\(Tools: (?:[^()\n]|\([^()\n]{0,200}\)){0,20000}\)$/gm;

/**
 * The list of subagents, each as `- name: description (Tools: ...)`. A line of a description can look like
 * the start of an entry, so a real entry must follow the `(Tools: ...)` of the one before.
 */
export const agents: Recogniser = {
  kind: 'agent',
  opens: /^(?:Available agent types|New agent types are now available)\b.{0,100}:$/my,
  holds: 'entries',
  read(text) {
    const lines = matchesOf(text, ENTRY);
    const first = lines[0]?.index ?? Infinity;
    const preamble = reminderAt(0, 'agent list preamble');
    if (text.slice(lineEnd(text, 0), first).trim() !== '' || first === Infinity) {
      return { cuts: [preamble], end: lineEnd(text, 0) };
    }

    const endings = matchesOf(text, TOOLS).map(({ index }) => lineEnd(text, index));
    const end = endings.findLast((ending) => ending > first) ?? paragraphEnd(text, first);
    const starts = new Set([first, ...endings]);
    const entries = lines.filter(({ index }) => index < end && (endings.length === 0 || starts.has(index)));
    return {
      cuts: [
        preamble,
        ...entries.map(({ index, 1: name = '' }) => ({ at: index, key: entryKey('agent', name) })),
      ],
      end,
    };
  },
};
