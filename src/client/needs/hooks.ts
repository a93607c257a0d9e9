// What hooks name: in their matchers and prompts, as the server that they call, and in their commands and scripts.

import { fieldsOf, stringOf } from '../../base/json.js';
import type { Extension } from '../../model/extension.js';
import { claimOnPattern, claimOnServer, claimsOfRule, TOOL_KINDS, type Claim } from './claim.js';
import { claimOfInstructions } from './mentions.js';
import { claimsOfCommand, type CommandPlace } from './scripts.js';

/** What the matcher of each event is compared with. That of another event is a word such as `startup` or `init`. */
const MATCHED_KINDS = new Map<string, Extension['kind'][]>([
  ['PreToolUse', TOOL_KINDS],
  ['PostToolUse', TOOL_KINDS],
  ['PostToolUseFailure', TOOL_KINDS],
  ['PermissionRequest', TOOL_KINDS],
  ['PermissionDenied', TOOL_KINDS],
  ['SubagentStart', ['agent']],
  ['SubagentStop', ['agent']],
  ['UserPromptExpansion', ['skill']],
]);

const MAX_PATTERNS = 200;

const objectsIn = (list: unknown) => (Array.isArray(list) ? list.map(fieldsOf) : []);

/** `hooks` has a list of matchers for each event. `title` is, for instance, "a hook in .claude/settings.json". */
export function claimsOfHooks(hooks: unknown, title: string, place: CommandPlace): Claim[] {
  const claims: Claim[] = [];
  for (const [event, groups] of Object.entries(fieldsOf(hooks))) {
    for (const group of objectsIn(groups)) {
      for (const pattern of patternsOf(stringOf(group.matcher) ?? '')) {
        claims.push(claimOfMatch(event, pattern, `${title} watches it`));
      }
      claims.push(...objectsIn(group.hooks).flatMap((hook) => claimsOfHook(hook, title, place)));
    }
  }
  return claims;
}

function claimOfMatch(event: string, pattern: string, why: string): Claim {
  if (event.startsWith('Elicitation')) return claimOnServer(pattern.replace(/^\*+|\*+$/g, ''), why);
  return claimOnPattern(MATCHED_KINDS.get(event) ?? [], pattern, why);
}

function claimsOfHook(hook: Record<string, unknown>, title: string, place: CommandPlace): Claim[] {
  const { server, prompt, command, args, if: condition } = hook;
  const claims: Claim[] = [];
  if (typeof server === 'string') claims.push(claimOnServer(server, `${title} calls it`));
  if (typeof prompt === 'string') claims.push(claimOfInstructions(prompt, title));
  if (typeof condition === 'string') claims.push(...claimsOfRule(condition, `${title} watches it`));
  if (typeof command === 'string') {
    const words = [command, args].flat().filter((word) => typeof word === 'string');
    claims.push(...claimsOfCommand(words.join(' '), title, place));
  }
  return claims;
}

/**
 * A matcher is a list of names, or else a regular expression that may match any part of a name. This turns either into
 * patterns with `*`, which match at least as much: `^mcp__(a|b)__.+` gives `mcp__a__*` and `mcp__b__*`.
 */
function patternsOf(matcher: string): string[] {
  if (/^[\w\s,|-]*$/.test(matcher)) return matcher.split(/[,|]/).map((name) => name.trim());
  const patterns: string[] = [];
  const pending = [matcher.slice(0, 2000).replace(/\(\?<?[!=][^()]*\)/g, '')];
  // An array's iterator also visits what is added on the way.
  for (const expression of pending) {
    const group = /\((?:\?:)?([^()]*)\)([?*]?)/.exec(expression);
    if (!group) {
      patterns.push(...expression.split('|').map(patternOfBranch));
    } else if (pending.length < MAX_PATTERNS) {
      const [whole, branches = '', isOptional] = group;
      const choices = isOptional ? ['.*'] : branches.split('|');
      pending.push(...choices.map((choice) => expression.replace(whole, () => choice)));
    }
  }
  return patterns;
}

function patternOfBranch(branch: string): string {
  const pattern = branch.replace(/(?:\.|\\[a-zA-Z]|\[[^\]]*\])[*+?]?|\w\?|[+?]/g, '*').replaceAll('\\', '');
  return `*${pattern}*`.replace(/^\*\^|\$\*$/g, '').replace(/\*+/g, '*');
}
