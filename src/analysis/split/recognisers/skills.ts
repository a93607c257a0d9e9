import { CORE } from '../../../model/boot.js';
import { entryKey } from '../../../model/names.js';
import { reminderAt, type Cut } from '../cut.js';
import { lineEnd, matchesOf, paragraphEnd } from '../lines.js';
import type { Recogniser } from '../recogniser.js';

/** `- name: description`, `- /name [arguments]: description`, or the name alone when the list is full. */
const ENTRY = /^- (\/?[\p{L}\p{N}_.@]\S{0,199}?)(?: [[(<].{0,200}?[\])>])?(?::(?: +(.?)|$)|$)/gmu;
/** The client lists its own skills last. */
const BUILT_IN = new Set(['init', 'review', 'security-review']);

interface Line extends Cut {
  startsInLowerCase: boolean;
}

export const skills: Recogniser = {
  kind: 'skill',
  opens: /^(?:The following skills are available\b.{0,100}|Available (?:Commands|skills)):$/my,
  holds: 'entries',
  read(text) {
    const preamble = reminderAt(0, 'skill list preamble');
    const lines = matchesOf(text, ENTRY).map(({ index, 1: name = '', 2: initial = '' }) => ({
      at: index,
      key: entryKey('skill', name),
      startsInLowerCase: /\p{Ll}/u.test(initial),
    }));
    if (!lines[0] || text.slice(lineEnd(text, 0), lines[0].at).trim() !== '') {
      return { cuts: [preamble], end: lineEnd(text, 0) };
    }
    const end = listEnd(text, lines);
    return { cuts: [preamble, ...realEntries(text, lines).filter(({ at }) => at < end)], end };
  },
};

/** A description may have blank lines, so the list ends at the first one after its last entry. */
function listEnd(text: string, lines: Line[]): number {
  if (text.startsWith('Available Commands')) {
    const lastCommand = lines.findLast(({ at }) => text.startsWith('- /', at))?.at ?? 0;
    const notes = text.indexOf('\nNotes:\n', lastCommand);
    return notes < 0 ? paragraphEnd(text, lastCommand) : notes + 1;
  }
  const closesList = ({ at, key }: Line) => BUILT_IN.has(key.name) && text[lineEnd(text, at)] === '\n';
  return paragraphEnd(text, (lines.find(closesList) ?? lines.at(-1))?.at);
}

/** Some releases keep a description's line breaks, so that its own list items look like entries. */
function realEntries(text: string, lines: Line[]): Line[] {
  const nextPlugins: (string | undefined)[] = [];
  lines.reduceRight<string | undefined>((next, { key }, index) => {
    nextPlugins[index] = next;
    return key.plugin === CORE ? next : key.plugin;
  }, undefined);

  const entries: Line[] = [];
  lines.forEach((line, index) => {
    const owner = entries.at(-1);
    const isItem = () => {
      if (!owner || line.key.plugin !== CORE) return false;
      // A plugin's skills stand together, and only the client's own follow them.
      if (owner.key.plugin !== CORE && (line.startsInLowerCase || owner.key.plugin === nextPlugins[index])) {
        return true;
      }
      const followsItem = owner !== lines[index - 1];
      if (!followsItem) return introducesList(text.slice(owner.at, line.at));
      return line.startsInLowerCase || /^\p{Lu}/u.test(line.key.name);
    };
    if (!isItem()) entries.push(line);
  });
  return entries;
}

/** Whether an entry's description, and not just its name, ends in a colon. */
const introducesList = (entry: string) => entry.trimEnd().endsWith(':') && !/^- \S+\s*$/.test(entry);
