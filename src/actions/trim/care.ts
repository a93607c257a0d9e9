import type { ComponentKey } from '../../model/boot.js';
import {
  builtInNeeds,
  extensionKey,
  extensionsOf,
  isEssential,
  neededBy,
  type Extension,
} from '../../model/extension.js';
import { serverId } from '../../model/names.js';

/** Why something must stay. `by` is the key of the used or kept thing that needs it, or `hook`. */
export type Reason = { is: 'essential' | 'used' | 'kept' } | { is: 'needed'; by: string };

/** Gives the reason for which an extension must stay, if there is one. */
export type Care = (extension: Extension) => Reason | undefined;

export interface CareFacts {
  /** All that the boots have. */
  components: ComponentKey[];
  /** The keys of what was called. */
  called: Set<string>;
  keep: string[];
  /** The texts that define a skill or agent, by its key. */
  definitionsOf: (key: string) => string[];
  /** All hooks' definitions. One may call a server's tool. */
  hookText: string;
}

const FRONT_MATTER = /^---\n([^]*?)\n---$/m;
const NEED_FIELDS = /^(?:allowed-tools|allowedTools|tools|skills|agent|mcpServers):.*(?:\n[ \t-].*)*/gm;
const KIND_WORD = '(?:skill|command|(?:sub-?)?agent|subagent_type|tool|server|MCP)';

const escaped = (text: string) => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
const word = (name: string) => String.raw`(?<![\w-])${escaped(name)}(?![\w-])`;

/** A name such as `Workflow` or `run` is also a word of prose, and counts only where it is marked as a name. */
function mentionOf(name: string): RegExp {
  if (!/^[A-Za-z][a-z]*$/.test(name)) return new RegExp(word(name));
  const marks = String.raw`[\s"'*:=(]{1,4}`;
  const kindWord = `(?:${KIND_WORD}|${KIND_WORD.replace(/\b[a-z]/g, (letter) => letter.toUpperCase())})`;
  return new RegExp(
    String.raw`(?:\x60|(?<!\w)[/@](?:agent-)?|\b${kindWord}${marks})${name}(?![\w-])|${word(name)}(?:\(|${marks}${kindWord})`,
  );
}

/** The names by which a text may refer to an extension. */
function spellingsOf({ kind, name, plugin }: Extension): string[] {
  const short = name.split(':').at(-1) ?? name;
  if (kind === 'mcp_tool') return [name, name.split('__').at(-1) ?? name];
  if (kind !== 'mcp_server') return [name, short];
  const id = serverId(name);
  return [name, id, `mcp__${id}`, `mcp__${id}__*`, id.replace(`plugin_${serverId(plugin)}_`, '')];
}

function isNamedIn(text: string, extension: Extension): boolean {
  const fields = FRONT_MATTER.exec(text)?.[1]?.match(NEED_FIELDS)?.join('\n') ?? '';
  return spellingsOf(extension).some(
    (name) => text.includes(name) && (mentionOf(name).test(text) || new RegExp(word(name)).test(fields)),
  );
}

/** `--keep` takes a name as reports, tool names or permission rules write it. */
function isKeptAs(given: string, extension: Extension): boolean {
  const name = /^(?:Agent|Skill)\((.*)\)$/.exec(given)?.[1] ?? given.replace(/^\//, '');
  const names = [name, extension.kind === 'plugin' ? name.replace(/@.*/, '') : name];
  if (extension.kind === 'mcp_server') names.push(serverId(name));
  return spellingsOf(extension).some((spelling) =>
    names.some((one) => one.toLowerCase() === spelling.toLowerCase()),
  );
}

export function careFor({ components, called, keep, definitionsOf, hookText }: CareFacts): Care {
  const chains = components.map(extensionsOf);
  const all = [...new Map(chains.flat().map((one) => [extensionKey(one), one])).values()];
  const withParts = (extension: Extension) =>
    chains.flatMap((chain) => {
      const keys = chain.map(extensionKey);
      return keys.includes(extensionKey(extension)) ? keys.slice(keys.indexOf(extensionKey(extension))) : [];
    });
  // To name a plugin is not to need all of it; to name a server is to need any of its tools.
  const namedIn = (text: string) =>
    all.filter((one) => one.kind !== 'plugin' && isNamedIn(text, one)).flatMap(withParts);

  const kept = new Set(keep.flatMap((name) => all.filter((one) => isKeptAs(name, one))).flatMap(withParts));
  const hookServers = [...hookText.matchAll(/"server"\s*:\s*"([^"]+)"/g)].map(
    ([, name = '']) => `\`${serverId(name)}\``,
  );
  const needed = neededBy([...called, ...kept, 'hook'], (key) =>
    key === 'hook'
      ? namedIn(hookServers.join(' '))
      : [...builtInNeeds(key), ...definitionsOf(key).flatMap(namedIn)],
  );

  const reasons = new Map<string, Reason>();
  for (const [key, by] of needed) {
    reasons.set(
      key,
      called.has(key) ? { is: 'used' } : kept.has(key) ? { is: 'kept' } : { is: 'needed', by },
    );
  }
  // A server or a plugin stays for the sake of any part of it.
  for (const keys of chains.map((chain) => chain.map(extensionKey))) {
    keys.reduceRight<Reason | undefined>((inner, key) => {
      const reason = reasons.get(key) ?? inner;
      if (reason) reasons.set(key, reason);
      return reason;
    }, undefined);
  }
  return (extension) => (isEssential(extension) ? { is: 'essential' } : reasons.get(extensionKey(extension)));
}

/** The `--keep` names that match nothing, which may be misspelt. */
export const unmatchedKeeps = (keep: string[], components: ComponentKey[]): string[] =>
  keep.filter((name) => !components.flatMap(extensionsOf).some((one) => isKeptAs(name, one)));
