// Works out what must stay in the boot: what is essential, called or kept, what the client relies on, what the user's
// files name, and all that these need in turn.

import { CORE, type ComponentKey } from '../../model/boot.js';
import {
  clientUseOf,
  extensionKey,
  extensionsOf,
  extensionTitle,
  isEssential,
  type Extension,
} from '../../model/extension.js';
import { entryKey } from '../../model/names.js';
import { componentDefinedBy } from '../definitions.js';
import type { Claim, ComponentText, Need } from './claim.js';
import { claimsOfCommands, claimsOfExtension } from './dependencies.js';
import { claimsOfBoot } from './instructions.js';
import { isKeptAs } from './mentions.js';
import type { Needs } from './needs.js';
import { serverUseOf } from './servers.js';

/** Why something stays. */
export type Protection = { is: 'essential' | 'used' | 'kept' } | Need;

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
  trialRows?: ComponentText[];
}

/** An extension, and its place among the others: a plugin holds a server, which holds tools. */
interface Nested {
  extension: Extension;
  owner?: Nested;
  parts: Nested[];
  protection?: Protection;
}

/** Weakest first. The strongest reason is the one that is given. */
const STRENGTHS: (Protection['is'] | undefined)[] = [
  undefined,
  'doubtful',
  'needed',
  'kept',
  'used',
  'essential',
];

export function findProtections(facts: ProtectionFacts): WhyProtected {
  const { needs, components, called, keep, doubts, trialRows = [] } = facts;
  // No boot lists a skill that only the user can start, but it has needs and a plugin like any other.
  const byKey = nest([
    ...components,
    ...needs.definitions.map(componentDefinedBy),
    ...componentsCalled(called),
  ]);
  /** Those whose protection is new, so that what they need is still to be protected. */
  const pending = new Set<Nested>();

  function protect(one: Nested | undefined, protection: Protection): void {
    if (!one || STRENGTHS.indexOf(protection.is) <= STRENGTHS.indexOf(one.protection?.is)) return;
    one.protection = protection;
    pending.add(one);
  }
  function protectWhole(one: Nested, protection: Protection): void {
    protect(one, protection);
    for (const part of one.parts) protectWhole(part, passedOn(protection, 'it is part of', one));
  }
  /** A claim is no surer than the need for what makes it. */
  function honour(claims: Claim[], isSure: boolean): void {
    for (const claim of claims) {
      for (const one of byKey.values()) {
        const need = claim(one.extension);
        if (need) protectWhole(one, isSure ? need : { ...need, is: 'doubtful' });
      }
    }
  }

  for (const [key, one] of byKey) {
    const { extension } = one;
    if (isEssential(extension)) protect(one, { is: 'essential' });
    if (called.has(key)) protect(one, { is: 'used' });
    if (keep.some((name) => isKeptAs(name, extension))) protectWhole(one, { is: 'kept' });
    const atWork = extension.kind === 'plugin' ? needs.plugins.get(extension.name) : clientUseOf(extension);
    if (atWork) protect(one, { is: 'needed', why: atWork });
  }
  honour([...needs.claims, ...claimsOfBoot(trialRows), serverUseOf(trialRows)], true);
  honour(claimsOfCommands(needs.definitions, CORE), true);
  for (const [key, one] of byKey) {
    const why = doubts?.get(key);
    if (why) protectWhole(one, { is: 'doubtful', why });
  }
  for (const { plugin, names, isUserOnly } of needs.definitions) {
    if (!isUserOnly || plugin === CORE) continue;
    const why = `it has /${plugin}:${names[0] ?? ''}, which only you can start`;
    protect(byKey.get(extensionKey({ kind: 'plugin', name: plugin })), { is: 'doubtful', why });
  }

  // A Set's iterator also visits what is added on the way.
  for (const one of pending) {
    pending.delete(one);
    if (!one.protection) continue;
    protect(one.owner, passedOn(one.protection, 'it has', one));
    honour(claimsOfExtension(one.extension, needs.definitions, trialRows), one.protection.is !== 'doubtful');
  }
  return (extension) =>
    isEssential(extension) ? { is: 'essential' } : byKey.get(extensionKey(extension))?.protection;
}

function nest(components: ComponentKey[]): Map<string, Nested> {
  const byKey = new Map<string, Nested>();
  for (const component of components) {
    let owner: Nested | undefined;
    for (const extension of extensionsOf(component)) {
      const one = byKey.get(extensionKey(extension)) ?? { extension, parts: [] };
      byKey.set(extensionKey(extension), one);
      // Not every boot can tell which plugin a component is from.
      if (owner && !one.owner) {
        one.owner = owner;
        owner.parts.push(one);
      }
      owner = one;
    }
  }
  return byKey;
}

/** The skills and agents that were called. A name of the form `plugin:skill` is all that links one to its plugin. */
function componentsCalled(called: Set<string>): ComponentKey[] {
  return [...called].flatMap((key) => {
    const [kind, ...words] = key.split(' ');
    return kind === 'skill' || kind === 'agent' ? [entryKey(kind, words.join(' '))] : [];
  });
}

/** The protection that an owner or a part gets from `source`, with a reason that says so. */
function passedOn(protection: Protection, relation: string, source: Nested): Protection {
  if (!('why' in protection) || /^it (?:has|is part of) the /.test(protection.why)) return protection;
  return { ...protection, why: `${relation} the ${extensionTitle(source.extension)} (${protection.why})` };
}

/** The `--keep` names that match nothing, which may be misspelt. */
export const unmatchedKeeps = (keep: string[], components: ComponentKey[]): string[] =>
  keep.filter((name) => !components.flatMap(extensionsOf).some((one) => isKeptAs(name, one)));
