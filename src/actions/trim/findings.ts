import { count, plural, usd } from '../../base/numbers.js';
import { sum } from '../../base/sums.js';
import { opposite, valueAt } from '../../client/levers.js';
import type { Setup } from '../../client/setup.js';
import type { Evidence } from '../../history/queries/trim-evidence.js';
import { bestTokens, sizeOf, type Boot } from '../../model/boot.js';
import { isListedByNameOnly } from '../../model/digest.js';
import type { SettingEntry, Trim } from '../../model/trim.js';
import { dayOf } from '../../base/day.js';
import { undeferredSchemas } from '../../outputs/report/undeferred.js';
import { gains, savingOf } from './search.js';
import { totalOf, type Row, type Trials } from './trials.js';

/** Something that only a person can put right. This is the public JSON form. */
export interface Finding {
  kind:
    'backfire' | 'duplicate' | 'memory' | 'hook' | 'dropped_descriptions' | 'tool_search_off' | 'subagent';
  /** The memory file, or empty. */
  file: string;
  /** The section of that file; else the hook's event, the subagent, or empty. */
  heading: string;
  plugin: string | null;
  tokens: number;
  advice: string;
}

const SHOWN_OF_A_KIND = 3;
const LARGE_SECTION_TOKENS = 200;
const LARGE_HOOK_TOKENS = 100;
/** Shorter lines recur by chance. */
const TELLING_LINE_LENGTH = 25;
const DUPLICATE_TOKENS = 10;

const finding = (
  kind: Finding['kind'],
  tokens: number,
  advice: string,
  where: Partial<Finding> = {},
): Finding => ({
  ...{ kind, file: '', heading: '', plugin: null, tokens, advice },
  ...where,
});

const placeOf = ({ category, name, group }: Row) =>
  category === 'memory'
    ? { file: group, heading: name }
    : { heading: `${category === 'hook' ? 'hook' : 'MCP server'} ${name}` };

const largest = (findings: Finding[]) =>
  findings.sort((a, b) => b.tokens - a.tokens).slice(0, SHOWN_OF_A_KIND);

/** Compares line by line, so that a copy under another heading or with a few edits is found too. */
function duplicates(rows: Row[]): Finding[] {
  const firstSeenIn = new Map<string, Row>();
  const found = ['memory', 'hook', 'mcp_instructions']
    .flatMap((category) => rows.filter((row) => row.category === category))
    .flatMap((row) => {
      const lines = row.text
        .split('\n')
        .map((line) =>
          line
            .replace(/^\S+ hook [a-z ]+:|^[\s>*-]+/, '')
            .replace(/\s+/g, ' ')
            .trim()
            .toLowerCase(),
        )
        .filter((line) => line.length >= TELLING_LINE_LENGTH && !line.startsWith('#'));
      const again = lines.filter((line) => firstSeenIn.has(line));
      const first = firstSeenIn.get(again[0] ?? '');
      for (const line of lines) if (!firstSeenIn.has(line)) firstSeenIn.set(line, row);
      const tokens = Math.round(
        (row.tokens * sum(again.map((line) => line.length))) / (row.text.length || 1),
      );
      // The user cannot edit what two servers say alike.
      if (!first || first.category === 'mcp_instructions' || tokens < DUPLICATE_TOKENS) return [];
      const other =
        first.category === 'memory' ? `${first.group}, under "${first.name}"` : `hook ${first.name}`;
      return finding(
        'duplicate',
        tokens,
        `These instructions are also in ${other}. Keep one copy.`,
        placeOf(row),
      );
    });
  return found.sort((a, b) => b.tokens - a.tokens);
}

function lazyAdvice(file: string): string {
  if (/\.claude\/rules\//.test(file))
    return 'Give the rule `paths:` in its front matter, so that it loads with the files that it is about.';
  if (/MEMORY\.md$|auto-memory/.test(file))
    return 'Move the details to a file of their own beside it, which Claude reads when it needs them.';
  return 'To load it on demand, move it to a skill, or to a file in .claude/rules with `paths:`. An @import still loads at boot.';
}

const largeSections = (rows: Row[]) =>
  largest(
    rows
      .filter(({ category, tokens }) => category === 'memory' && tokens >= LARGE_SECTION_TOKENS)
      .map((row) => finding('memory', row.tokens, lazyAdvice(row.group), placeOf(row))),
  );

/** Hook output does not name its plugin, so each plugin with hooks is turned off for one boot. */
async function hookOutput({ trials, hookPlugins, spareBoots }: FindingFacts): Promise<Finding[]> {
  const base = trials.base.rows;
  const left = [...base.values()].filter(({ category }) => category === 'hook').map((row) => ({ ...row }));
  const advice = 'A hook prints this into every session. Have it print less, or the path of a file to read.';
  const found = [];
  for (const { name: plugin, entry } of hookPlugins) {
    if (trials.bootsLeft() <= spareBoots || !left.some(({ tokens }) => tokens >= LARGE_HOOK_TOKENS)) break;
    const gone = gains(await trials.run([entry], "looking for a hook's plugin"), base);
    for (const row of left) {
      const tokens = gone.find(({ category, name }) => category === 'hook' && name === row.name)?.tokens ?? 0;
      row.tokens -= tokens;
      found.push(finding('hook', tokens, advice, { heading: row.name, plugin }));
    }
  }
  found.push(...left.map(({ name, tokens }) => finding('hook', tokens, advice, { heading: name })));
  return found.filter(({ tokens }) => tokens >= LARGE_HOOK_TOKENS);
}

function droppedDescriptions({ components }: Boot, { layers }: Setup): Finding[] {
  const isChosen = (name: string) =>
    layers.some(({ settings }) => valueAt(settings, ['skillOverrides', name]) === 'name-only');
  const bare = components.filter((row) => isListedByNameOnly(row) && !isChosen(row.name));
  if (bare.length === 0) return [];
  const advice =
    `The skill listing is over its budget, so Claude sees only the names of ${plural(bare.length, 'skill')}: ` +
    `${bare.map(({ name }) => name).join(', ')}. Hide or shorten other skills, or raise skillListingBudgetFraction.`;
  return [finding('dropped_descriptions', sum(bare.map(bestTokens)), advice)];
}

function toolSearchOff(boots: Boot[]): Finding[] {
  const schemas = boots.map(undeferredSchemas).find(({ length }) => length > 0);
  if (!schemas) return [];
  const advice =
    `Tool search is off, so ${plural(schemas.length, 'MCP tool schema')} are sent in full. ` +
    'Set ENABLE_TOOL_SEARCH=true for Claude Code, if your gateway and model take deferred tools.';
  return [finding('tool_search_off', sum(schemas.map(bestTokens)), advice)];
}

const dearSubagents = ({ subagents }: Evidence) =>
  subagents
    .toSorted((a, b) => b.costUsd - a.costUsd || b.boots * sizeOf(b.boot) - a.boots * sizeOf(a.boot))
    .slice(0, SHOWN_OF_A_KIND)
    .map(({ name, boots, boot, costUsd }) => {
      const cost = `It booted ${plural(boots, 'time')}${costUsd > 0 ? `, and its boot context cost ${usd(costUsd)}` : ''}.`;
      const advice = `${cost} An agent of your own boots with less if its \`tools:\` lists only what it needs.`;
      return finding('subagent', sizeOf(boot), advice, { heading: name });
    });

/** Measures trims that were made under another release again, by outranking their entries for one boot. */
async function backfires({ trials, trims, spareBoots }: FindingFacts): Promise<Finding[]> {
  const { boot, rows } = trials.base;
  const stale = trims.filter(({ client_version }) => client_version !== boot.client_version);
  const entries = stale.flatMap(({ edit }) => edit.entries.flatMap((entry) => opposite(entry) ?? []));
  if (entries.length === 0 || trials.bootsLeft() <= spareBoots) return [];
  const untrimmed = await trials.run(entries, 'an earlier trim, on this release');
  const grown = gains(untrimmed, rows).filter(({ category }) => category !== 'skill' && category !== 'hook');
  const tokens = Math.max(totalOf(grown), -savingOf(untrimmed, rows));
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

/** Uses what boots are left. */
export async function gatherFindings(facts: FindingFacts): Promise<Finding[]> {
  const { trials, setup, evidence } = facts;
  const { boot } = trials.base;
  const rows = [...trials.base.rows.values()];
  return [
    ...(await backfires(facts)),
    ...toolSearchOff([boot, ...evidence.latestBoots.slice(0, 1)]),
    ...duplicates(rows),
    ...largeSections(rows),
    ...(await hookOutput(facts)),
    ...droppedDescriptions(boot, setup),
    ...dearSubagents(evidence),
  ];
}
