import { CORE } from '../../../model/boot.js';
import { maskCredentials } from '../../../model/credentials.js';
import { entryKey } from '../../../model/names.js';
import { reminderAt, type Cut } from '../cut.js';
import { lineEnd, matchesOf, paragraphEnd } from '../lines.js';
import type { Recogniser } from '../recogniser.js';

// Recognises the list of skills. The hard part is that a skill's description may hold a list of its own,
// whose items look just like entries.

/** A skill is named after its folder or file, so a name is any few words that do not read as prose. */
const NAME = String.raw`[^\s*\x60"'[(<]\S{0,199}?(?:(?<![,;]) [^\s*\x60",;]{1,40}?){0,5}?`;
/** `- name: description`, `- /name [arguments]: description`, or the name alone when the list is full. */
const ENTRY = new RegExp(
  String.raw`^- (?:(/\S{1,200}?) [[(<].{0,200}?[\])>]|(${NAME}))(?::(?: +(.?)|$)|$)`,
  'gmu',
);
/** The client lists its own skills last. */
const BUILT_IN = new Set(['init', 'review', 'security-review']);

const OWN_COMMAND = /^- \/.* \((?:user|project)\b[^()\n]{0,200}\)$/m;

/** A line that may begin a skill's entry. */
interface SkillListLine extends Cut {
  /** Whether its description begins with a lower-case letter. */
  startsInLowerCase: boolean;
  isNameOnly: boolean;
}

export const skills: Recogniser = {
  kind: 'skill',
  opens: /^(?:The following skills are available\b.{0,100}|Available (?:Commands|skills)):$/my,
  holds: 'entries',
  read(text, { joinsLines }) {
    const preamble = reminderAt(0, 'skill list preamble');
    const candidates = matchesOf(text, ENTRY).map(
      ({ index, 1: command, 2: name = command ?? '', 3: initial }) => ({
        at: index,
        key: entryKey('skill', name),
        startsInLowerCase: /\p{Ll}/u.test(initial ?? ''),
        isNameOnly: initial === undefined,
      }),
    );
    const lines = withoutProse(candidates);
    if (!lines[0] || text.slice(lineEnd(text, 0), lines[0].at).trim() !== '') {
      return { cuts: [preamble], end: lineEnd(text, 0) };
    }
    const end = listEnd(text, lines);
    const entries = realEntries(text, lines, joinsLines).filter(({ at }) => at < end);
    return { cuts: [preamble, ...withFolders(text, entries)], end };
  },
};

/** Drops a description's own list items, such as `- run it twice`, `- Use when: tests fail` and `- KEY=abc`. */
function withoutProse(all: SkillListLine[]): SkillListLine[] {
  const isSetting = (name: string) => /=|:\/\//.test(name) || maskCredentials(name) !== name;
  const lines = all.filter(({ key }, index) => index === 0 || !isSetting(key.name));
  const isOverBudget = lines.some(({ key, isNameOnly }) => isNameOnly && !key.name.includes(' '));
  return lines.filter(({ key: { name }, isNameOnly, startsInLowerCase }, index) => {
    if (index === 0 || !name.includes(' ')) return true;
    return isNameOnly ? isOverBudget && !/[.!?]$/.test(name) : !(startsInLowerCase && /^\p{Lu}/u.test(name));
  });
}

/**
 * A folder of commands gives its name as a prefix, as a plugin does. Early releases say where a command is
 * from. Later ones list the user's own before any plugin's, so a prefix before one of the user's is a folder.
 */
function withFolders(text: string, entries: SkillListLine[]): Cut[] {
  const firstBuiltIn = entries.findIndex(({ key }) => BUILT_IN.has(key.name));
  const listed = firstBuiltIn < 0 ? entries : entries.slice(0, firstBuiltIn);
  const lastPlugin = listed.findLastIndex(({ key }) => key.plugin !== CORE);
  const lastOwn = listed.findLastIndex(({ key }, index) => index < lastPlugin && /^[^:A-Z]+$/.test(key.name));
  const laterPlugins = new Set(entries.slice(lastOwn + 1).map(({ key }) => key.plugin));
  return entries.map(({ at, key }) => {
    const isFolder = !laterPlugins.has(key.plugin) || OWN_COMMAND.test(text.slice(at, lineEnd(text, at)));
    return { at, key: isFolder ? { ...key, plugin: CORE } : key };
  });
}

/** A description may have blank lines, so the list ends at the first one after its last entry. */
function listEnd(text: string, lines: SkillListLine[]): number {
  if (text.startsWith('Available Commands')) {
    const lastCommand = lines.findLast(({ at }) => text.startsWith('- /', at))?.at ?? 0;
    const notes = text.indexOf('\nNotes:\n', lastCommand);
    return notes < 0 ? paragraphEnd(text, lastCommand) : notes + 1;
  }
  const closesList = ({ at, key }: SkillListLine) =>
    BUILT_IN.has(key.name) && text[lineEnd(text, at)] === '\n';
  return paragraphEnd(text, (lines.find(closesList) ?? lines.at(-1))?.at);
}

/** Some releases keep a description's line breaks, so that its own list items look like entries. */
function realEntries(text: string, lines: SkillListLine[], joinsLines: boolean): SkillListLine[] {
  // For each line, the plugin of the next line that has one.
  const nextPlugins: (string | undefined)[] = [];
  let nextPlugin: string | undefined;
  for (let index = lines.length - 1; index >= 0; index--) {
    nextPlugins[index] = nextPlugin;
    const plugin = lines[index]?.key.plugin;
    if (plugin !== CORE) nextPlugin = plugin;
  }

  const entries: SkillListLine[] = [];
  lines.forEach((line, index) => {
    const lastEntry = entries.at(-1);
    const isItemOfDescription = () => {
      if (!lastEntry || line.key.name.includes(':')) return false;
      // A plugin's skills stand together, and only the client's own follow them.
      const isOutOfPlace =
        (line.startsInLowerCase && !joinsLines) || lastEntry.key.plugin === nextPlugins[index];
      if (lastEntry.key.plugin !== CORE && isOutOfPlace) return true;
      const followsItem = lastEntry !== lines[index - 1];
      if (!followsItem) return introducesList(text.slice(lastEntry.at, line.at));
      return line.startsInLowerCase || /^\p{Lu}/u.test(line.key.name);
    };
    if (!isItemOfDescription()) entries.push(line);
  });
  return entries;
}

/** Whether an entry's description, and not just its name, ends in a colon. */
const introducesList = (entry: string) => entry.trimEnd().endsWith(':') && !/^- \S+\s*$/.test(entry);
