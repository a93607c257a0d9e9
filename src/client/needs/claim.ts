// A claim is what one file, setting or argument asks to keep. This file makes the simple ones, from names and patterns.

import type { ComponentKey } from '../../model/boot.js';
import type { Extension } from '../../model/extension.js';
import { serverId } from '../../model/names.js';

/**
 * What is `doubtful` may be needed, so it is offered only on request. `why` is a sentence with no full stop, such as
 * "CLAUDE.md names it".
 */
export interface Need {
  is: 'needed' | 'doubtful';
  why: string;
}

/** A component of a boot that the client has just sent, with its text. */
export interface ComponentText extends ComponentKey {
  text: string;
}

/** A claim on a plugin or a server is a claim on all its parts. */
export type Claim = (extension: Extension) => Need | undefined;

/** Claims what has one of these kinds and a name that fits the pattern, in which `*` stands for any text. */
export function claimOnPattern(kinds: Extension['kind'][], pattern: string, why: string): Claim {
  // A pattern for everything, or for every MCP tool, names nothing in particular.
  const isGeneral = /^(?:mcp)?[_*]*$/.test(pattern.replace(/^\*+/, ''));
  return (extension) =>
    !isGeneral && kinds.includes(extension.kind) && namesOf(extension).some((name) => fits(pattern, name))
      ? { is: 'needed', why }
      : undefined;
}

/** Claims a server by its configured name. */
export const claimOnServer = (name: string, why: string): Claim =>
  claimOnPattern(['mcp_server'], `mcp__${serverId(name)}`, why);

export const TOOL_KINDS: Extension['kind'][] = ['tool', 'mcp_server', 'mcp_tool'];

/** Claims what a permission rule is about: `WebFetch(domain:x.org)`, `mcp__db__get_*`, `Skill(x *)` or `Agent(x)`. */
export function claimsOfRule(rule: string, why: string): Claim[] {
  const [, tool = '', content = ''] = /^([^(]*)(?:\((.*)\))?/s.exec(rule.trim()) ?? [];
  if (tool === 'Agent' || tool === 'Task') {
    return content.split(',').map((name) => claimOnPattern(['agent'], name.trim(), why));
  }
  if (tool !== 'Skill' && tool !== 'SlashCommand') return [claimOnPattern(TOOL_KINDS, tool, why)];
  // `Skill(kit:*)` is either every skill of a plugin, or one skill with any arguments.
  const skill = content.replace(/^\/| .*/gs, '');
  return [skill, skill.replace(/:\*$/, '')].map((name) => claimOnPattern(['skill'], name, why));
}

/** The names by which rules and matchers know an extension. A plugin's prefix may be left out. */
function namesOf({ kind, name }: Extension): string[] {
  if (kind === 'mcp_server') return [`mcp__${serverId(name)}`, `mcp__${serverId(name)}__`];
  return [name, name.slice(name.lastIndexOf(':') + 1)];
}

/** The pattern comes from a project's files, so it is not made a regular expression, which could run for ever. */
function fits(pattern: string, name: string): boolean {
  if (!pattern.includes('*')) return pattern === name;
  const [first = '', ...middle] = pattern.split('*');
  const last = middle.pop() ?? '';
  if (!name.startsWith(first)) return false;
  let at = first.length;
  for (const piece of middle) {
    const found = name.indexOf(piece, at);
    if (found < 0) return false;
    at = found + piece.length;
  }
  return name.slice(at).endsWith(last);
}
