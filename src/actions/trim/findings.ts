// Looks for what makes the boot large and cannot be mended by a setting, and says what a person can do about it.

import { dayOf } from '../../base/day.js';
import { count, plural, usd } from '../../base/numbers.js';
import { sum } from '../../base/sums.js';
import { valueAt } from '../../client/entries.js';
import { oppositeOf } from '../../client/levers.js';
import type { Setup } from '../../client/setup.js';
import type { Evidence } from '../../history/queries/trim-evidence.js';
import { bestTokens, sizeOf, type Boot } from '../../model/boot.js';
import { isListedByNameOnly } from '../../model/digest.js';
import type { TrimFinding } from '../../model/trim-report.js';
import type { SettingEntry, Trim } from '../../model/trim.js';
import { undeferredSchemas } from '../../outputs/report/undeferred.js';
import { findDuplicatedText, type DuplicatedText } from './duplicates.js';
import { gains, savingOf, tokensIn, type TrialRow } from './rows.js';
import type { Trials } from './trials.js';

const SHOWN_OF_A_KIND = 3;
const LARGE_SECTION_TOKENS = 200;
const LARGE_HOOK_TOKENS = 100;

function finding(
  kind: TrimFinding['kind'],
  tokens: number,
  advice: string,
  { file = '', heading = '', plugin = null }: Partial<TrimFinding> = {},
): TrimFinding {
  return { kind, file, heading, plugin, tokens, advice };
}

function duplicateFinding({ row, original, tokens }: DuplicatedText): TrimFinding {
  const other =
    original.category === 'memory' ? `${original.group}, under "${original.name}"` : `hook ${original.name}`;
  const advice = `These instructions are also in ${other}. Keep one copy.`;
  if (row.category === 'memory') {
    return finding('duplicate', tokens, advice, { file: row.group, heading: row.name });
  }
  const source = row.category === 'hook' ? 'hook' : 'MCP server';
  return finding('duplicate', tokens, advice, { heading: `${source} ${row.name}` });
}

/** How to have a section of this memory file load only when it is needed. */
function onDemandAdvice(file: string): string {
  if (/\.claude\/rules\//.test(file))
    return 'Give the rule `paths:` in its front matter, so that it loads with the files that it is about.';
  if (/MEMORY\.md$|auto-memory/.test(file))
    return 'Move the details to a file of their own beside it, which Claude reads when it needs them.';
  return 'To load it on demand, move it to a skill, or to a file in .claude/rules with `paths:`. An @import still loads at boot.';
}

function largeSections(rows: TrialRow[]): TrimFinding[] {
  return rows
    .filter(({ category, tokens }) => category === 'memory' && tokens >= LARGE_SECTION_TOKENS)
    .sort((a, b) => b.tokens - a.tokens)
    .slice(0, SHOWN_OF_A_KIND)
    .map((row) =>
      finding('memory', row.tokens, onDemandAdvice(row.group), { file: row.group, heading: row.name }),
    );
}

/** Hook output does not name its plugin, so each plugin with hooks is turned off for one boot. */
async function hookOutput({ trials, hookPlugins, spareBoots }: FindingFacts): Promise<TrimFinding[]> {
  const base = trials.base.rows;
  const unexplained = [...base.values()]
    .filter(({ category }) => category === 'hook')
    .map((row) => ({ ...row }));
  const advice = 'A hook prints this into every session. Have it print less, or the path of a file to read.';
  const found = [];
  for (const { name: plugin, entry } of hookPlugins) {
    if (trials.bootsLeft() <= spareBoots || !unexplained.some(({ tokens }) => tokens >= LARGE_HOOK_TOKENS))
      break;
    const gone = gains(await trials.run([entry], "looking for a hook's plugin"), base);
    for (const row of unexplained) {
      const tokens = gone.find(({ category, name }) => category === 'hook' && name === row.name)?.tokens ?? 0;
      row.tokens -= tokens;
      found.push(finding('hook', tokens, advice, { heading: row.name, plugin }));
    }
  }
  found.push(...unexplained.map(({ name, tokens }) => finding('hook', tokens, advice, { heading: name })));
  return found.filter(({ tokens }) => tokens >= LARGE_HOOK_TOKENS);
}

function droppedDescriptions({ components }: Boot, { layers }: Setup): TrimFinding[] {
  const isChosen = (name: string) =>
    layers.some(({ settings }) => valueAt(settings, ['skillOverrides', name]) === 'name-only');
  const bare = components.filter((row) => isListedByNameOnly(row) && !isChosen(row.name));
  if (bare.length === 0) return [];
  const advice =
    `The skill listing is over its budget, so Claude sees only the names of ${plural(bare.length, 'skill')}: ` +
    `${bare.map(({ name }) => name).join(', ')}. Hide or shorten other skills, or raise skillListingBudgetFraction.`;
  return [finding('dropped_descriptions', sum(bare.map(bestTokens)), advice)];
}

function toolSearchOff(boots: Boot[]): TrimFinding[] {
  const schemas = boots.map(undeferredSchemas).find(({ length }) => length > 0);
  if (!schemas) return [];
  const advice =
    `Tool search is off, so ${plural(schemas.length, 'MCP tool schema')} are sent in full. ` +
    'Set ENABLE_TOOL_SEARCH=true for Claude Code, if your gateway and model take deferred tools.';
  return [finding('tool_search_off', sum(schemas.map(bestTokens)), advice)];
}

const costliestSubagents = ({ subagents }: Evidence) =>
  subagents
    .toSorted((a, b) => b.costUsd - a.costUsd || b.boots * sizeOf(b.boot) - a.boots * sizeOf(a.boot))
    .slice(0, SHOWN_OF_A_KIND)
    .map(({ name, boots, boot, costUsd }) => {
      const cost = `It booted ${plural(boots, 'time')}${costUsd > 0 ? `, and its boot context cost ${usd(costUsd)}` : ''}.`;
      const advice = `${cost} An agent of your own boots with less if its \`tools:\` lists only what it needs.`;
      return finding('subagent', sizeOf(boot), advice, { heading: name });
    });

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
  if (tokens < LARGE_SECTION_TOKENS) return [];
  const days = [...new Set(stale.map(({ time }) => dayOf(time)))].join(' and ');
  const advice =
    `On Claude Code ${boot.client_version} the trim of ${days} adds ${count(tokens)} tokens. ` +
    'Run "bootgauge trim --undo", and then trim again.';
  return [
    finding('backfire', tokens, advice, {
      heading: grown.sort((a, b) => b.tokens - a.tokens)[0]?.name ?? '',
    }),
  ];
}

export interface FindingFacts {
  trials: Trials;
  setup: Setup;
  evidence: Evidence;
  /** The trims that are in force here. */
  trims: Trim[];
  /** The plugins with hooks that run at boot, each with the entry that turns it off. */
  hookPlugins: { name: string; entry: SettingEntry }[];
  /** The boots to leave for other experiments. */
  spareBoots: number;
}

/** Some findings need a trial, and are only looked for while boots are left. */
export async function gatherFindings(facts: FindingFacts): Promise<TrimFinding[]> {
  const { trials, setup, evidence } = facts;
  const { boot } = trials.base;
  const rows = [...trials.base.rows.values()];
  return [
    ...(await backfires(facts)),
    ...toolSearchOff([boot, ...evidence.latestBoots.slice(0, 1)]),
    ...findDuplicatedText(rows).map(duplicateFinding),
    ...largeSections(rows),
    ...(await hookOutput(facts)),
    ...droppedDescriptions(boot, setup),
    ...costliestSubagents(evidence),
  ];
}
