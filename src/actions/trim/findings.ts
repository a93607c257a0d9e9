// Looks for what makes the boot large and cannot be mended by a setting, and says what a person can do about it.

import { dayOf } from '../../base/day.js';
import { count, plural } from '../../base/numbers.js';
import { sum } from '../../base/sums.js';
import { valueAt } from '../../client/entries.js';
import { oppositeOf } from '../../client/levers.js';
import { lookUp, type Setup } from '../../client/setup.js';
import { isAtLeast } from '../../client/version.js';
import type { Evidence } from '../../history/queries/evidence.js';
import { bestTokens, type Boot } from '../../model/boot.js';
import { isListedByNameOnly } from '../../model/digest.js';
import type { TrimFinding } from '../../model/trim-report.js';
import type { Trim } from '../../model/trim.js';
import { duplicateFindings } from './findings/duplicates.js';
import { finding } from './findings/finding.js';
import { hookFindings, type HookFacts } from './findings/hooks.js';
import { memoryFilesOf } from './findings/memory-files.js';
import { memoryFindings } from './findings/memory.js';
import { subagentFindings } from './findings/subagents.js';
import { toolSearchFindings } from './findings/tool-search.js';
import { gains, savingOf, tokensIn } from './rows.js';

export interface FindingFacts extends HookFacts {
  evidence: Evidence;
  /** The trims that are in force here, oldest first. */
  trims: Trim[];
}

/** Some findings need a trial, and are only looked for while boots are left. */
export async function gatherFindings(facts: FindingFacts): Promise<TrimFinding[]> {
  const { trials, setup, evidence } = facts;
  const { boot, rows, inventory } = trials.base;
  const memoryFiles = memoryFilesOf(trials.base, setup.environment);
  return [
    ...(await backfires(facts)),
    ...toolSearchFindings(boot, evidence.latestBoots[0], setup),
    ...duplicateFindings([...rows.values()], memoryFiles),
    ...memoryFindings(memoryFiles, boot.client_version),
    ...(await hookFindings(facts)),
    ...droppedDescriptions(boot, setup),
    ...subagentFindings(evidence.subagents, inventory, setup.environment),
  ];
}

const BUDGET_SETTING = 'skillListingBudgetFraction';
const FIRST_WITH_BUDGET_SETTING = '2.1.105';
/** It outranks the setting. */
const BUDGET_VARIABLE = 'SLASH_COMMAND_TOOL_CHAR_BUDGET';

/** What sets the size of the skill listing, unless that is managed. */
function raisableBudget(setup: Setup, release: string): string | undefined {
  const variable = lookUp(setup, BUDGET_VARIABLE);
  if (variable) return variable.layer === 'managed' ? undefined : `${BUDGET_VARIABLE} in ${variable.source}`;
  if (!isAtLeast(release, FIRST_WITH_BUDGET_SETTING)) return `the variable ${BUDGET_VARIABLE}`;
  const isManaged = setup.layers.some(
    ({ layer, settings }) => layer === 'managed' && BUDGET_SETTING in settings,
  );
  return isManaged ? undefined : BUDGET_SETTING;
}

function droppedDescriptions({ components, client_version }: Boot, setup: Setup): TrimFinding[] {
  const isChosen = (name: string) =>
    setup.layers.some(({ settings }) => valueAt(settings, ['skillOverrides', name]) === 'name-only');
  const bare = components.filter((row) => isListedByNameOnly(row) && !isChosen(row.name));
  if (bare.length === 0) return [];
  const budget = raisableBudget(setup, client_version);
  const advice =
    `The skill listing is over its budget, so Claude sees only the names of ${plural(bare.length, 'skill')}: ` +
    `${bare.map(({ name }) => name).join(', ')}. Turn off or shorten other skills` +
    (budget ? `, or raise ${budget}, which makes the boot larger.` : '.');
  return [finding('dropped_descriptions', sum(bare.map(bestTokens)), advice)];
}

const BACKFIRE_TOKENS = 200;

/** Measures trims that were made under another release again, by outranking their entries for one boot. */
async function backfires({ trials, trims, spareBoots }: FindingFacts): Promise<TrimFinding[]> {
  const { boot, rows } = trials.base;
  const stale = trims.filter(({ client_version }) => client_version !== boot.client_version);
  const entries = stale
    .flatMap(({ edit }) => edit.entries.map(oppositeOf))
    .filter((entry) => entry !== undefined);
  if (entries.length === 0 || trials.bootsLeft() <= spareBoots) return [];
  const untrimmed = await trials.run(entries, 'an earlier trim, on this release');
  const grown = gains(untrimmed, rows).filter(({ category }) => category !== 'skill' && category !== 'hook');
  const tokens = Math.max(tokensIn(grown), -savingOf(untrimmed, rows));
  if (tokens < BACKFIRE_TOKENS) return [];
  const days = [...new Set(stale.map(({ time }) => dayOf(time)))].join(' and ');
  // Each undo takes back the latest trim, so those after the oldest stale one must go too.
  const undos = trims.length - trims.findIndex((trim) => stale.includes(trim));
  const advice =
    `On Claude Code ${boot.client_version} the trim of ${days} adds ${count(tokens)} tokens. ` +
    `Run "bootgauge trim --undo"${undos > 1 ? ` ${undos} times` : ''}, and then trim again.`;
  return [
    finding('backfire', tokens, advice, {
      heading: grown.sort((a, b) => b.tokens - a.tokens)[0]?.name ?? '',
    }),
  ];
}
