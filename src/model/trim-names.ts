// Finds the change of a trim that a name means. A user may copy the name from any of our screens, or from the
// settings file.

import { fieldsOf } from '../base/json.js';
import { quotedWord } from '../base/shell.js';
import { printable } from '../base/text.js';
import { extensionsOf, type ExtensionName } from './extension.js';
import { entryKey, serverId, toolKey } from './names.js';
import { changeKey, changeTitle, partsOfChange, takesOut, type ChangeName } from './trim-changes.js';
import type { SettingEntry, TrimChange } from './trim.js';

/** What a name means, and the change that turned it off. The two differ for a part of a plugin or a server. */
export interface NameMatch {
  named: ChangeName;
  change: TrimChange;
}

function spellingsOf(thing: ChangeName): string[] {
  const { kind, name } = thing;
  const spellings = [name, changeTitle(thing), `${kind} ${name}`];
  if (kind === 'skill') spellings.push(`/${name}`, `Skill(${name})`);
  if (kind === 'agent') spellings.push(`Agent(${name})`, `Task(${name})`);
  if (kind === 'mcp_server') {
    const id = serverId(name);
    spellings.push(id, `mcp__${id}`, `mcp__${id}__*`, `server ${name}`);
  }
  return spellings;
}

/** The words that stand for an entry in its file: an item of a list, or else its key. */
function spellingsOfEntry({ path, value, isItem }: SettingEntry): string[] {
  if (!isItem) return [...path.slice(-1), path.join('.'), path.join(' > ')];
  const word = fieldsOf(value).serverName ?? value;
  return typeof word === 'string' ? [word, JSON.stringify(word).slice(1, -1)] : [];
}

/** A tool's name without its server, or a skill's or an agent's without its plugin. */
const shortNameOf = ({ kind, name }: ChangeName) =>
  name.split(kind === 'mcp_tool' ? '__' : ':').at(-1) ?? name;

/** A part that the record does not list is known by its name, which begins with its server's or its plugin's. */
function unlistedPart(change: TrimChange, given: string): ExtensionName[] {
  const component = given.startsWith('mcp__') ? toolKey(given) : entryKey('skill', given);
  return change.parts.length === 0 && takesOut(change, component) ? extensionsOf(component).slice(-1) : [];
}

/** The best matches for a name. If they name several things, it is ambiguous. */
export function matchesFor(given: string, changes: TrimChange[]): NameMatch[] {
  const isGiven = (spelling: string) => spelling === given || printable(spelling) === given;
  const isLikeGiven = (spelling: string) => spelling.toLowerCase() === given.toLowerCase();
  const ownSpellings = ({ change }: NameMatch) => [
    ...spellingsOf(change),
    ...(change.entry ? spellingsOfEntry(change.entry) : []),
  ];
  const wholes = changes.map((change) => ({ named: change, change }));
  const parts = changes.flatMap((change) => partsOfChange(change).map((named) => ({ named, change })));
  const bestFirst: NameMatch[][] = [
    wholes.filter((match) => ownSpellings(match).some(isGiven)),
    wholes.filter((match) => ownSpellings(match).some(isLikeGiven)),
    parts.filter(({ named }) => spellingsOf(named).some(isLikeGiven)),
    changes.flatMap((change) => unlistedPart(change, given).map((named) => ({ named, change }))),
    [...wholes, ...parts].filter(({ named }) => isLikeGiven(shortNameOf(named))),
  ];
  return bestFirst.find((matches) => matches.length > 0) ?? [];
}

/** The command that restores a thing. It gives the kind too if one of `others` answers to the same name. */
export function restoreCommand(thing: ChangeName, others: TrimChange[]): string {
  const isAmbiguous = matchesFor(thing.name, others).some(
    ({ named }) => changeKey(named) !== changeKey(thing),
  );
  return `bootgauge trim --restore ${quotedWord(printable(isAmbiguous ? changeTitle(thing) : thing.name))}`;
}
