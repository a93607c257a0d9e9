// Tells whether a text, or a `--keep` flag, names an extension.

import { CORE } from '../../model/boot.js';
import type { Extension } from '../../model/extension.js';
import { serverId } from '../../model/names.js';
import { frontMatterOf } from '../definitions.js';
import { claimOnPattern, TOOL_KINDS, type Claim } from './claim.js';

/** The fields of front matter that list what a skill or agent needs, each with its indented lines. */
const NEED_FIELDS =
  /^(?:allowed-tools|allowedTools|tools|skills|agent|mcpServers|hooks):.*(?:\r?\n[ \t-].*)*/gm;
/** Several tools of a server, as `mcp__db__get_*` or `mcp__db__.*`. */
const TOOL_PATTERN = /\bmcp__[\w-]{1,200}\.?\*[\w-]{0,100}/g;
const WORD = /[a-z\d]+/g;

/** The client has skills of these names, and almost every project's instructions use them in their everyday sense. */
const EVERYDAY = /^(?:run|loop|init|schedule|code-review|security-review|claude-api|update-config)$/;

const escaped = (text: string) => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
/** A name that goes on with `:skill` or `@marketplace` is a plugin's. */
const NAME_END = String.raw`(?![\w-]|[:@]\w)`;
const wholeName = (pattern: string) => String.raw`(?<![\w-]|\w:)${pattern}${NAME_END}`;

/** Whether a name, such as `Workflow` or `run`, could also be a word of prose. */
export const isPlainWord = (name: string): boolean => /^[A-Za-z][a-z]*$/.test(name);

/** One way to write an extension's name, and the forms in which a text may have it. */
interface NameSpelling {
  /** Its words in lower case. A text that lacks one of them need not be searched. */
  words: string[];
  whole: string;
  clear: string;
  possible: RegExp;
}

/**
 * Claims what a text clearly names. That suits a script, or the long text of a skill, in which a plain word is
 * seldom meant as a name. `title` says what the text is, as "the skill deploy".
 */
export const claimOfNames = (text: string, title: string): Claim => claimOfText(text, title, false);

/** Instructions may also mean a name by a plain word, as in "deploy after each merge". That is a doubt. */
export const claimOfInstructions = (text: string, title: string): Claim => claimOfText(text, title, true);

function claimOfText(text: string, title: string, isInstructions: boolean): Claim {
  const why = `${title} names it`;
  const words = new Set(text.toLowerCase().match(WORD));
  const needFields = frontMatterOf(text).match(NEED_FIELDS)?.join('\n') ?? '';
  const patterns = [...new Set(text.match(TOOL_PATTERN))].map((pattern) =>
    claimOnPattern(TOOL_KINDS, pattern.replace('.*', '*'), why),
  );
  const isClear = ({ clear, whole }: NameSpelling) =>
    new RegExp(clear).test(text) || new RegExp(whole).test(needFields);

  return (extension) => {
    // A plugin's own files name it all the time, and do not need all of it for that.
    if (extension.kind === 'plugin' && !isInstructions) return undefined;
    const spellings = spellingsOf(extension).filter((one) => one.words.every((word) => words.has(word)));
    if (spellings.some(isClear) || patterns.some((claim) => claim(extension))) return { is: 'needed', why };
    const isPossible = isInstructions && spellings.some(({ possible }) => possible.test(text));
    return isPossible
      ? { is: 'doubtful', why: `${title} has its name as a word, and may mean it` }
      : undefined;
  };
}

const knownSpellings = new WeakMap<Extension, NameSpelling[]>();

function spellingsOf(extension: Extension): NameSpelling[] {
  const spellings =
    knownSpellings.get(extension) ??
    namesOf(extension).map((name) => ({
      words: name.toLowerCase().match(WORD) ?? [],
      whole: wholeName(escaped(name)),
      clear: clearMention(name, extension.kind),
      possible: possibleMention(name, extension),
    }));
  knownSpellings.set(extension, spellings);
  return spellings;
}

/** A plain word is clear only where it is marked as a name: `run`, /run, @run, "skill run", "run skill" or Monitor(. */
function clearMention(name: string, kind: Extension['kind']): string {
  if (!isPlainWord(name)) return wholeName(escaped(name));
  const kindWord = kindWordFor(name, kind);
  const gap = String.raw`[\s"'*:=(]{1,4}`;
  const before = String.raw`(?:\x60|(?<![\w.])[/@](?!\w+/)(?:agent-)?|\b${kindWord}${gap})${name}${NAME_END}`;
  const call = kind === 'tool' || kind === 'mcp_tool' ? String.raw`\(|` : '';
  return String.raw`${before}|${wholeName(name)}(?:${call}${gap}${kindWord}\b)`;
}

/** A word that says what kind of thing the name beside it is, as in "the Workflow tool". */
function kindWordFor(name: string, kind: Extension['kind']): string {
  if (kind === 'tool') return '[Tt]ool';
  if (EVERYDAY.test(name)) return '[Ss]kill';
  return '(?:[Ss]kill|[Cc]ommand|(?:[Ss]ub-?)?[Aa]gent|subagent_type|[Tt]ool|[Ss]erver|[Pp]lugin|MCP)s?';
}

/** The name in any case, and with spaces for its hyphens. One that is common in prose must follow a word like "use". */
function possibleMention(name: string, extension: Extension): RegExp {
  const { kind } = extension;
  const afterVerb = String.raw`\b(?:[Uu]s(?:e|ing)|[Cc]all(?:ing)?|[Ii]nvok(?:e|ing)) `;
  // A built-in tool has a capital, which in the middle of a sentence marks a name.
  if (kind === 'tool') return new RegExp(String.raw`(?:${afterVerb}|\b[a-z]+ )${wholeName(escaped(name))}`);
  const loose = wholeName(escaped(name).replace(/[-_]/g, '[-_ ]'));
  // A command in a folder, such as `db:update`, cannot be called by the last part of its name.
  const isPartOfName = kind === 'skill' && extension.plugin === CORE && name !== extension.name;
  if (kind !== 'mcp_tool' && !isPartOfName && !EVERYDAY.test(name)) return new RegExp(loose, 'i');
  return new RegExp(`${afterVerb}${loose}|${loose} (?:skill|tool)\\b`, 'i');
}

/** The names by which a text may refer to an extension. */
function namesOf({ kind, name, plugin }: Extension): string[] {
  if (kind === 'mcp_tool') return [name, name.split('__').at(-1) ?? name];
  if (kind !== 'mcp_server') return [...new Set([name, name.split(':').at(-1) ?? name])];
  const id = serverId(name);
  const short = id.replace(`plugin_${serverId(plugin)}_`, '').replace(/^claude_ai_/, '');
  return [...new Set([name, id, `mcp__${id}`, `mcp__${id}__*`, short, `plugin:${plugin}:${short}`])];
}

/** `--keep` takes a name as reports, tool names or permission rules write it. */
export function isKeptAs(given: string, extension: Extension): boolean {
  const name = /^(?:Agent|Skill)\((.*)\)$/.exec(given)?.[1] ?? given.replace(/^\//, '');
  const names = [name];
  if (extension.kind === 'plugin') names.push(name.replace(/@.*/, ''));
  if (extension.kind === 'mcp_server') names.push(serverId(name));
  return namesOf(extension).some((spelling) =>
    names.some((one) => one.toLowerCase() === spelling.toLowerCase()),
  );
}
