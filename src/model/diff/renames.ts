import { componentKey, type Component, type ComponentKey } from '../boot.js';
import { serverId } from '../names.js';

/** The names that one built-in tool has had. A release that renames a tool often rewrites its text too. */
const SAME_TOOLS = [
  ['Task', 'Agent'],
  ['KillBash', 'KillShell', 'TaskStop'],
  ['BashOutput', 'AgentOutputTool', 'TaskOutput'],
];

/** What a row has in common with the same row under another key. Undefined where this way cannot tell. */
type Likeness = (row: Component) => string | undefined;

const fileNameOf = (path: string) => path.slice(path.lastIndexOf('/') + 1);

/** A section that moved to another memory file is a change to both files, and stays one. */
const hasMoved = (from: Component, to: Component) =>
  from.category === 'memory' && to.category === 'memory' && fileNameOf(from.group) !== fileNameOf(to.group);

const byText: Likeness = ({ hash }) => (hash === '' ? undefined : hash);

/** The same name. Whether its prefix is a plugin's, and how its server is spelt, is not always known. */
function byName({ category, name, group }: Component): string | undefined {
  if (category === 'memory') return undefined;
  return `${category} ${category === 'mcp_instructions' ? serverId(group) : name}`;
}

/** The same tool, of the same server, under a new name. */
function byFormerName({ category, name, group }: Component): string | undefined {
  const names = group === '' ? SAME_TOOLS.find((all) => all.includes(name)) : undefined;
  return names && (category === 'tool' || category === 'deferred_tool')
    ? `${category} ${names.join()}`
    : undefined;
}

const byDefinition: Likeness = ({ definition_hash, group }) =>
  definition_hash && `${definition_hash} ${serverId(group)}`;

const keyOf = ({ category, name, plugin, group }: ComponentKey): ComponentKey => ({
  category,
  name,
  plugin,
  group,
});

const textKeyOf = (row: Component) => componentKey(row) + row.hash;

/** The rows that the other boot lacks, by their likeness. Null where several components are alike. */
function unmatched(rows: Component[], others: Component[], likeness: Likeness) {
  const idOf = likeness === byText ? textKeyOf : componentKey;
  const ids = new Set(others.map(idOf));
  const found = new Map<string | undefined, Component | null>();
  for (const row of rows.filter((one) => !ids.has(idOf(one)))) {
    const [like, first] = [likeness(row), found.get(likeness(row))];
    if (like === undefined) continue;
    found.set(like, first === undefined || (first && componentKey(first) === componentKey(row)) ? row : null);
  }
  return { found, has: (row: Component) => !ids.has(idOf(row)) };
}

/** Gives each earlier row the key of the later row that it is like, where neither has a match as it is. */
function rekeyed(earlier: Component[], later: Component[], likeness: Likeness): Component[] {
  const [from, to] = [unmatched(earlier, later, likeness), unmatched(later, earlier, likeness)];
  return earlier.map((row) => {
    const match = from.has(row) && from.found.get(likeness(row)) && to.found.get(likeness(row));
    return match && !hasMoved(row, match) ? { ...row, ...keyOf(match) } : row;
  });
}

/** Moves the rest of a server's or a file's rows to where those that were matched have gone. */
function regrouped(original: Component[], matched: Component[], later: Component[]): Component[] {
  const groups = new Set(later.map(({ group }) => group));
  const moves = new Map<string, Component>();
  matched.forEach((row, at) => {
    const group = original[at]?.group ?? '';
    const isSameKind = original[at]?.category === row.category;
    if (isSameKind && group !== '' && row.group !== '' && !groups.has(group) && row.group !== group)
      moves.set(group, row);
  });
  return matched.map((row) => {
    const move = moves.get(row.group);
    return move ? { ...row, group: move.group, plugin: move.plugin } : row;
  });
}

/**
 * An earlier boot's components, named as a later boot names them. A name can change with no change in the
 * text, as when a newer bootgauge knows more. `formerNames` has the tools that really were renamed, by their new key.
 */
export function underLaterNames(earlier: Component[], later: Component[]) {
  const matched = rekeyed(rekeyed(earlier, later, byText), later, byName);
  const same = regrouped(earlier, matched, later);
  const components = rekeyed(rekeyed(same, later, byDefinition), later, byFormerName);
  const formerNames = new Map<string, string>();
  components.forEach((row, at) => {
    const former = same[at]?.name ?? row.name;
    if (former !== row.name) formerNames.set(componentKey(row), former);
  });
  return { components, formerNames };
}
