// Finds the largest savings of all projects. To judge a project is to read its files, which `scan` has no time to do for
// each. So a project is judged only while what it has uncalled could still be among the largest.

import { sum } from '../../base/sums.js';
import { MIN_SAVING_TOKENS, type Saving } from '../../model/advice.js';
import { extensionKey, extensionsOf, hostOf, isEssential } from '../../model/extension.js';
import { isOfMainAgent, usdPerToken } from './evidence.js';
import type { CurrentProject } from './project-verdicts.js';

/** What an extension's tokens cost a project in the period. Tokens decide between those that have no price. */
interface Worth {
  usd: number;
  tokens: number;
}

/** The most that turning off an extension, or any part of it, could be worth in a project. */
interface Prospect extends Worth {
  key: string;
  project: CurrentProject;
}

const byWorth = (a: Worth, b: Worth) => b.usd - a.usd || b.tokens - a.tokens;
const tokenUsdIn = ({ extensionSets }: CurrentProject) =>
  sum(extensionSets.filter(isOfMainAgent).map(usdPerToken));

function prospectsIn(project: CurrentProject, called: Set<string>): Prospect[] {
  const sizes = new Map<string, number>();
  for (const component of project.components) {
    const owners = extensionsOf(component).map((one) => hostOf(one) ?? one);
    const widest = owners.find(
      (one) => one.kind !== 'mcp_tool' && !isEssential(one) && !called.has(extensionKey(one)),
    );
    if (widest) sizes.set(extensionKey(widest), (sizes.get(extensionKey(widest)) ?? 0) + component.tokens);
  }
  const tokenUsd = tokenUsdIn(project);
  return [...sizes]
    .filter(([, tokens]) => tokens >= MIN_SAVING_TOKENS)
    .map(([key, tokens]) => ({ key, project, tokens, usd: tokens * tokenUsd }));
}

/** The saving of each advised extension in the project that gains most, by its key. The largest come first. */
export function bestAdvice(
  projects: CurrentProject[],
  called: Set<string>,
  limit: number,
): Map<string, Saving> {
  const best = new Map<string, Worth & { saving: Saving }>();
  const ranked = () => [...best].sort(([, a], [, b]) => byWorth(a, b)).slice(0, limit);
  const judged = new Set<CurrentProject>();

  for (const prospect of projects.flatMap((project) => prospectsIn(project, called)).sort(byWorth)) {
    const { project } = prospect;
    if (judged.has(project)) continue;
    const known = best.get(prospect.key);
    if (known && byWorth(known, prospect) <= 0) continue;
    const smallestShown = best.size >= limit ? ranked().at(-1) : undefined;
    if (smallestShown && byWorth(smallestShown[1], prospect) <= 0) break;

    judged.add(project);
    const { verdicts, evidence } = project.judged();
    const tokenUsd = tokenUsdIn(project);
    for (const [key, { objection, tokens, sessions }] of verdicts) {
      if (objection) continue;
      const saving = { project: project.name, tokens, monthly_usd: evidence.monthlyUsdOf(tokens), sessions };
      const advice = { usd: tokens * tokenUsd, tokens, saving };
      const rival = best.get(key);
      if (!rival || byWorth(advice, rival) < 0) best.set(key, advice);
    }
  }
  return new Map(ranked().map(([key, { saving }]) => [key, saving]));
}
