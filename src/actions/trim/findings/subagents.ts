// The subagents whose boots cost most. Only one that the user has defined can be made to boot with less.

import { join } from 'node:path';
import { plural, usd } from '../../../base/numbers.js';
import { findAgents, frontMatterOf } from '../../../client/definitions.js';
import type { ClientEnvironment } from '../../../client/environment.js';
import { ancestorsOf, readFileText } from '../../../client/files.js';
import { configFolderOf } from '../../../client/folders.js';
import type { Inventory } from '../../../client/inventory.js';
import type { SubagentCost } from '../../../history/queries/evidence.js';
import { sizeOf } from '../../../model/boot.js';
import { bundledIn } from '../../../model/diff/bundled.js';
import { entryKey } from '../../../model/names.js';
import type { TrimFinding } from '../../../model/trim-report.js';
import { finding } from './finding.js';

const SHOWN = 3;

/** `definitions` are the texts of the user's and the project's agents of this name. Empty if nothing is known. */
function adviceOnAgent(name: string, definitions: string[]): string {
  if (definitions.length === 0) {
    return bundledIn([entryKey('agent', name)]).length > 0 ? 'It is built into Claude Code.' : '';
  }
  const hasAllTools = definitions.every((text) => !/^tools:(?!\s*["']?\*)/m.test(frontMatterOf(text)));
  return hasAllTools
    ? 'It boots with less if `tools:` in its front matter lists only what it needs.'
    : 'Its front matter lists its tools already.';
}

export function subagentFindings(
  subagents: SubagentCost[],
  inventory: Inventory,
  environment: ClientEnvironment,
): TrimFinding[] {
  const projectFolders = ancestorsOf(environment.cwd).map((folder) => join(folder, '.claude'));
  const agents = findAgents([...projectFolders, configFolderOf(environment.env)], []);
  const definitionsOf = (name: string) =>
    agents
      .filter(({ names }) => names[0] === name)
      .flatMap(({ files }) => files.map((file) => readFileText(file)));
  return subagents
    .toSorted((a, b) => b.costUsd - a.costUsd || b.boots * sizeOf(b.boot) - a.boots * sizeOf(a.boot))
    .slice(0, SHOWN)
    .map(({ name, boots, boot, costUsd }) => {
      const cost = `It booted ${plural(boots, 'time')}${costUsd > 0 ? `, and its boot context cost ${usd(costUsd)}` : ''}.`;
      const plugin = inventory.plugins.find((one) => name.startsWith(`${one.name}:`))?.name;
      const advice = plugin
        ? "The plugin's author chooses its tools."
        : adviceOnAgent(name, definitionsOf(name));
      return finding('subagent', sizeOf(boot), `${cost} ${advice}`.trimEnd(), { heading: name, plugin });
    });
}
