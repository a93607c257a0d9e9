// Works out what a trim must leave in the boot: what is essential, what was called, what the user keeps, and all
// that these or a hook need in turn.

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
import { isKeptAs, isNamedIn } from './mentions.js';
import type { Needs } from './needs.js';

/**
 * Why something stays. What is `doubtful` may be needed, so it is offered only on request. `why` is a sentence with
 * no capital or full stop, such as "CLAUDE.md names it".
 */
export type Protection = { is: 'essential' | 'used' | 'kept' } | { is: 'needed' | 'doubtful'; why: string };

/** Gives the reason for which an extension stays, if there is one. A plugin or server stays for any part of it. */
export type WhyProtected = (extension: Extension) => Protection | undefined;

export interface ProtectionFacts {
  /** What the project's and the user's files name. */
  needs: Needs;
  /** All that the boots have. */
  components: ComponentKey[];
  /** The keys of what was called. */
  called: Set<string>;
  keep: string[];
  /** What the history cannot tell to be unused: the reason, by the extension's key. */
  doubts?: Map<string, string>;
  /** The components of a trial's boot with their text, which only `trim` has. */
  trialRows?: (ComponentKey & { text: string })[];
}

export function findProtections(facts: ProtectionFacts): WhyProtected {
  const { components, keep } = facts;
  const { definitionsOf, hookText } = facts.needs;
  const called = new Set(facts.called);
  // A skill that only the user can start is listed in no boot, so nothing links it to its plugin but its name, which
  // has the form `plugin:skill`. An agent's name has the same form.
  for (const key of facts.called) {
    const prefix = /^(?:skill|agent) ([^:]+):/.exec(key)?.[1];
    if (prefix) called.add(extensionKey({ kind: 'plugin', name: prefix }));
  }
  // A component's chain is the extensions that hold it, outermost first: a plugin, its server, that server's tool.
  const chains = components.map(extensionsOf);
  const extensions = [...new Map(chains.flat().map((one) => [extensionKey(one), one])).values()];
  const keyChains = chains.map((chain) => chain.map(extensionKey));

  function keysWithParts(extension: Extension): string[] {
    const key = extensionKey(extension);
    return keyChains.filter((keys) => keys.includes(key)).flatMap((keys) => keys.slice(keys.indexOf(key)));
  }
  // To name a plugin is not to need all of it; to name a server is to need any of its tools.
  const keysNamedIn = (text: string) =>
    extensions.filter((one) => one.kind !== 'plugin' && isNamedIn(text, one)).flatMap(keysWithParts);

  const kept = new Set(
    keep.flatMap((name) => extensions.filter((one) => isKeptAs(name, one))).flatMap(keysWithParts),
  );
  const needed = neededBy([...called, ...kept, 'hook'], (key) =>
    key === 'hook'
      ? keysNamedIn(serversCalledBy(hookText))
      : [...builtInNeeds(key), ...definitionsOf(key).flatMap(keysNamedIn)],
  );

  const protections = new Map<string, Protection>();
  for (const [key, by] of needed) {
    if (called.has(key)) protections.set(key, { is: 'used' });
    else if (kept.has(key)) protections.set(key, { is: 'kept' });
    else
      protections.set(key, { is: 'needed', why: by === 'hook' ? 'a hook calls it' : `the ${by} needs it` });
  }
  for (const [name, why] of facts.needs.plugins) {
    const key = extensionKey({ kind: 'plugin', name });
    if (!protections.has(key)) protections.set(key, { is: 'needed', why });
  }
  // A server or a plugin stays for the sake of any part of it.
  for (const keys of keyChains) {
    let protection: Protection | undefined;
    for (const key of keys.toReversed()) {
      protection = protections.get(key) ?? protection;
      if (protection) protections.set(key, protection);
    }
  }
  for (const keys of keyChains) {
    const why = keys.map((key) => facts.doubts?.get(key)).find(Boolean);
    for (const key of keys) if (why && !protections.has(key)) protections.set(key, { is: 'doubtful', why });
  }
  return (extension) =>
    isEssential(extension) ? { is: 'essential' } : protections.get(extensionKey(extension));
}

/** The servers that hooks call, as a text in which backticks mark each one as a name. */
function serversCalledBy(hookText: string): string {
  const matches = [...hookText.matchAll(/"server"\s*:\s*"([^"]+)"/g)];
  return matches.map(([, name = '']) => `\`${serverId(name)}\``).join(' ');
}

/** The `--keep` names that match nothing, which may be misspelt. */
export const unmatchedKeeps = (keep: string[], components: ComponentKey[]): string[] =>
  keep.filter((name) => !components.flatMap(extensionsOf).some((one) => isKeptAs(name, one)));
