import { InputError } from '../../base/errors.js';
import { plural } from '../../base/numbers.js';
import {
  hasEntry,
  SWITCHES,
  waysToRemove,
  withEntries,
  type LeverContext,
  type Way,
} from '../../client/levers.js';
import type { ClientEnvironment } from '../../client/environment.js';
import type { Setup } from '../../client/setup.js';
import type { Evidence } from '../../history/queries/trim-evidence.js';
import { bestTokens, bootComponents, CORE, type Component } from '../../model/boot.js';
import { extensionKey, extensionsOf, isPartOf, rowId, type Extension } from '../../model/extension.js';
import { isSyncedSkill, serverId } from '../../model/names.js';
import type { Trim } from '../../model/trim.js';
import { findCandidates, outrankedBy, type CandidateFacts, type Rejection } from './candidates.js';
import { careFor, unmatchedKeeps, type Care } from './care.js';
import { definitionReader, dependenciesOf, hookTextOf, uncalledPartOf } from './extension-files.js';
import { gatherFindings, type Finding } from './findings.js';
import { findSavings, harmOf, savingOf, sharesOf } from './search.js';
import type { Target } from './target.js';
import { totalOf, type Row, type Rows, type Trials } from './trials.js';

/** One line of a plan. */
export interface Offer extends Way, Omit<Extension, 'kind'> {
  kind: Extension['kind'] | 'switch';
  tokens: number;
}

export interface Plan {
  /** Measured together. */
  changes: Offer[];
  /** Each measured on top of the changes. */
  switches: Offer[];
  /** For what a headless boot lacks, by the last real boot. */
  estimates: Offer[];
  rejected: Rejection[];
  findings: Finding[];
  /** `--keep` names that no boot has. */
  unmatched: string[];
  care: Care;
}

export interface PlanFacts {
  trials: Trials;
  setup: Setup;
  place: ClientEnvironment;
  target: Target;
  evidence: Evidence;
  /** The trims that are in force here. */
  trims: Trim[];
  keep: string[];
  minSessions: number;
  /** Whether a choice among the offers is still to be measured. */
  willChoose: boolean;
}

/** What the latest real boots had and the measured one lacks, for being headless or signed out. */
function unmeasuredRows({ trials: { base }, evidence, trims }: PlanFacts): Row[] {
  const known = [
    ...[...base.rows.values()].flatMap(extensionsOf),
    ...trims.flatMap(({ removed }) => removed),
  ];
  const knownKeys = new Set(known.map(extensionKey));
  const unconnected = (base.boot.pending_servers ?? []).map(serverId);
  const isAbsentOffline = ({ name, group }: Component) =>
    isSyncedSkill(name) || serverId(group).startsWith('claude_ai_') || unconnected.includes(serverId(group));
  // A plugin's parts load headless too, so any that are missing have been turned off.
  const isMissing = (row: Component) =>
    row.plugin === CORE && !extensionsOf(row).some((one) => knownKeys.has(extensionKey(one)));
  const rows = evidence.latestBoots.toReversed().flatMap((boot) =>
    bootComponents(boot)
      .filter((row) => boot.profile.entrypoint !== base.boot.profile.entrypoint || isAbsentOffline(row))
      .filter(isMissing)
      .map((row): Row => ({ ...row, tokens: bestTokens(row), text: '' })),
  );
  return [...new Map(rows.map((row) => [rowId(row), row])).values()];
}

function estimatesFor(rows: Row[], facts: CandidateFacts, { layers }: Setup): Offer[] {
  const isSet = (way: Way) => layers.some(({ settings }) => hasEntry(settings, way.entry));
  return findCandidates(rows, { ...facts, reject: () => undefined })
    .filter(({ extension }) => !waysToRemove(extension, facts.client).some(isSet))
    .map(({ extension, entry, givesUp }) => {
      const tokens = totalOf(rows.filter((row) => isPartOf(row, extensionKey(extension))));
      return { ...extension, entry, givesUp, tokens };
    });
}

async function measureSwitches(
  changes: Offer[],
  trimmed: Rows,
  care: Care,
  facts: PlanFacts,
): Promise<Offer[]> {
  const offers: Offer[] = [];
  for (const [name, way] of Object.entries(SWITCHES)) {
    if (outrankedBy(way.entry, facts.target)) continue;
    const rows = await facts.trials.run(
      [...changes, way].map(({ entry }) => entry),
      `the switch ${name}`,
    );
    const tokens = savingOf(trimmed, rows);
    if (tokens > 0 && !harmOf(trimmed, rows, care)?.lost)
      offers.push({ kind: 'switch', name, plugin: CORE, ...way, tokens });
  }
  return offers;
}

const largestFirst = (offers: Offer[]) => offers.toSorted((a, b) => b.tokens - a.tokens);

export async function makePlan(facts: PlanFacts): Promise<Plan> {
  const { trials, setup, place, target, evidence, keep, minSessions } = facts;
  const { boot, inventory, rows: base } = trials.base;
  const client: LeverContext = {
    ...inventory,
    version: boot.client_version,
    isShared: target.scope === 'project',
  };
  const unmeasured = unmeasuredRows(facts);
  const components = [...base.values(), ...unmeasured];
  const plugins = inventory.plugins.map((plugin) => ({ ...plugin, hookText: hookTextOf(plugin, place) }));
  // A command that only the user can call is in no boot, so only its prefix shows its plugin.
  const prefixes = [...evidence.called].flatMap((key) => /^(?:skill|agent) ([^:]+):/.exec(key)?.[1] ?? []);
  const care = careFor({
    components,
    called: new Set([...evidence.called, ...prefixes.map((name) => extensionKey({ kind: 'plugin', name }))]),
    keep,
    definitionsOf: definitionReader(place, inventory),
    hookText:
      JSON.stringify(setup.layers.map(({ settings }) => settings.hooks)) +
      plugins.map((one) => one.hookText).join(),
  });

  const rejected: Rejection[] = [];
  const candidateFacts: CandidateFacts = {
    ...{ evidence, minSessions, care, client, target },
    uncalledPartOf: (name) =>
      plugins.filter((one) => one.name === name).map((one) => uncalledPartOf(one, place))[0],
    dependentOf: (name) => plugins.find((one) => dependenciesOf(one, place).includes(name))?.name,
    reject: (extension, reason, why) => rejected.push({ ...extension, reason, why }),
  };
  const hasEvidence = evidence.sessions >= minSessions;
  const spareBoots = facts.willChoose ? 1 : 0;
  const { kept, rows } = await findSavings(
    hasEvidence ? findCandidates([...base.values()], candidateFacts) : [],
    {
      ...{ trials, care, reject: candidateFacts.reject },
      spareBoots: Object.keys(SWITCHES).length + spareBoots,
    },
  );
  const shares = sharesOf(
    kept.map(({ extension }) => extension),
    base,
    rows,
  );
  const changes = kept.map(({ extension, entry, givesUp }, at) => ({
    ...extension,
    entry,
    givesUp,
    tokens: shares[at] ?? 0,
  }));
  const switches = await measureSwitches(changes, rows, care, facts);

  const hookPlugins = plugins
    .filter(({ hookText }) => /SessionStart|UserPromptSubmit/.test(hookText))
    .flatMap(({ name }) =>
      waysToRemove({ kind: 'plugin', name, plugin: name }, client).map(({ entry }) => ({ name, entry })),
    );
  return {
    changes: largestFirst(changes),
    switches: largestFirst(switches),
    estimates: hasEvidence ? largestFirst(estimatesFor(unmeasured, candidateFacts, setup)) : [],
    rejected,
    findings: await gatherFindings({ ...facts, hookPlugins, spareBoots }),
    unmatched: unmatchedKeeps(keep, components),
    care,
  };
}

/** Offers that were measured together. */
export interface Choice {
  offers: Offer[];
  settings: Record<string, unknown>;
  rows: Rows;
  savedTokens: number;
}

/** Levers interact, so a choice other than the plan's own is booted too. One that does harm is refused. */
export async function measureChoice(
  offers: Offer[],
  { care, estimates }: Plan,
  trials: Trials,
): Promise<Choice> {
  const entries = offers.map(({ entry }) => entry);
  const rows = await trials.run(entries, `your ${plural(offers.length, 'change')} together`);
  const savedTokens = savingOf(trials.base.rows, rows);
  const lost = harmOf(trials.base.rows, rows, care)?.lost;
  if (lost) throw new InputError(`together these changes take ${lost.name} out of the boot; choose others`);
  if (savedTokens <= 0 && !offers.every((offer) => estimates.includes(offer))) {
    throw new InputError('measured together, these changes save nothing; choose others');
  }
  return { offers, settings: withEntries({}, entries), rows, savedTokens };
}
