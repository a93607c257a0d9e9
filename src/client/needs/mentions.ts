// Tells whether a skill's text, or a `--keep` flag, names an extension.

import type { Extension } from '../../model/extension.js';
import { serverId } from '../../model/names.js';

const FRONT_MATTER = /^---\n([^]*?)\n---$/m;
/** The fields of front matter that list what a skill or agent needs, each with its indented lines. */
const NEED_FIELDS = /^(?:allowed-tools|allowedTools|tools|skills|agent|mcpServers):.*(?:\n[ \t-].*)*/gm;

const LOWER_KIND_WORD = '(?:skill|command|(?:sub-?)?agent|subagent_type|tool|server|MCP)';
const CAPITAL_KIND_WORD = LOWER_KIND_WORD.replace(/\b[a-z]/g, (letter) => letter.toUpperCase());
/** A word that says what kind of thing the name beside it is, as in "the Workflow tool". */
const KIND_WORD = `(?:${LOWER_KIND_WORD}|${CAPITAL_KIND_WORD})`;
/** What may stand between such a word and the name. */
const GAP = String.raw`[\s"'*:=(]{1,4}`;

const escaped = (text: string) => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
const wholeWord = (name: string) => String.raw`(?<![\w-])${escaped(name)}(?![\w-])`;

/** Whether a name, such as `Workflow` or `run`, could also be a word of prose. */
export const isPlainWord = (name: string): boolean => /^[A-Za-z][a-z]*$/.test(name);

export function isNamedIn(text: string, extension: Extension): boolean {
  const needFields = FRONT_MATTER.exec(text)?.[1]?.match(NEED_FIELDS)?.join('\n') ?? '';
  return spellingsOf(extension).some(
    (name) =>
      text.includes(name) && (mentionOf(name).test(text) || new RegExp(wholeWord(name)).test(needFields)),
  );
}

/** `--keep` takes a name as reports, tool names or permission rules write it. */
export function isKeptAs(given: string, extension: Extension): boolean {
  const name = /^(?:Agent|Skill)\((.*)\)$/.exec(given)?.[1] ?? given.replace(/^\//, '');
  const names = [name];
  if (extension.kind === 'plugin') names.push(name.replace(/@.*/, ''));
  if (extension.kind === 'mcp_server') names.push(serverId(name));
  return spellingsOf(extension).some((spelling) =>
    names.some((one) => one.toLowerCase() === spelling.toLowerCase()),
  );
}

/** A plain word counts only where it is marked as a name: `run`, /run, @run, "skill run", "run skill" or run(. */
function mentionOf(name: string): RegExp {
  if (!isPlainWord(name)) return new RegExp(wholeWord(name));
  const markedBefore = String.raw`(?:\x60|(?<!\w)[/@](?:agent-)?|\b${KIND_WORD}${GAP})${name}(?![\w-])`;
  const markedAfter = String.raw`${wholeWord(name)}(?:\(|${GAP}${KIND_WORD})`;
  return new RegExp(`${markedBefore}|${markedAfter}`);
}

/** The names by which a text may refer to an extension. */
function spellingsOf({ kind, name, plugin }: Extension): string[] {
  if (kind === 'mcp_tool') return [name, name.split('__').at(-1) ?? name];
  if (kind !== 'mcp_server') return [name, name.split(':').at(-1) ?? name];
  const id = serverId(name);
  return [name, id, `mcp__${id}`, `mcp__${id}__*`, id.replace(`plugin_${serverId(plugin)}_`, '')];
}
