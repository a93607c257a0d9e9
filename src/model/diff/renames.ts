import { componentKey, type Component, type ComponentKey } from '../boot.js';
import { serverId } from '../names.js';

// Matches the components of two boots whose names differ, so that a diff does not show one as removed and added.

/** The names that one built-in tool has had. A release that renames a tool often rewrites its text too. */
const SAME_TOOLS = [
  ['Task', 'Agent'],
  ['KillBash', 'KillShell', 'TaskStop'],
  ['BashOutput', 'AgentOutputTool', 'TaskOutput'],
];

/** One way to match components: two that give the same text are the same. Undefined where this way cannot tell. */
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

const textKeyOf = ({ category, name, plugin, group, hash }: Component) =>
  `${category}\0${name}\0${plugin}\0${group}\0${hash}`;

/** The rows that the other list lacks. */
function lackedBy(others: Component[], rows: Component[], idOf: (row: Component) => string): Set<Component> {
  const ids = new Set(others.map(idOf));
  return new Set(rows.filter((row) => !ids.has(idOf(row))));
}

/** Rows by their likeness. Null where several components are alike. */
function indexBy(likeness: Likeness, rows: Set<Component>) {
  const index = new Map<string | undefined, Component | null>();
  for (const row of rows) {
    const like = likeness(row);
    const first = index.get(like);
    const isOnly = first === undefined || (first !== null && componentKey(first) === componentKey(row));
    if (like !== undefined) index.set(like, isOnly ? row : null);
  }
  return index;
}

/** Gives each earlier row the key of the later row that it is like, where neither has a match as it is. */
function rekeyed(
  earlier: Component[],
  later: Component[],
  likeness: Likeness,
  idOf: (row: Component) => string = componentKey,
): Component[] {
  const gone = lackedBy(later, earlier, idOf);
  const from = indexBy(likeness, gone);
  const to = indexBy(likeness, lackedBy(earlier, later, idOf));
  return earlier.map((row) => {
    const match = gone.has(row) && from.get(likeness(row)) && to.get(likeness(row));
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
  // Nearly all rows are in both boots as they are, and need no search.
  const gone = [...lackedBy(later, earlier, textKeyOf)];
  const arrived = [...lackedBy(earlier, later, textKeyOf)];
  // First come the components that only bootgauge names differently, and then the tools that the client renamed.
  const matchedByText = rekeyed(gone, arrived, byText, textKeyOf);
  const matchedByName = rekeyed(matchedByText, arrived, byName);
  const same = regrouped(gone, matchedByName, later);
  const matchedByDefinition = rekeyed(same, arrived, byDefinition);
  const named = rekeyed(matchedByDefinition, arrived, byFormerName);

  const formerNames = new Map<string, string>();
  named.forEach((row, at) => {
    const former = same[at]?.name ?? row.name;
    if (former !== row.name) formerNames.set(componentKey(row), former);
  });
  const replacements = new Map(gone.map((row, at) => [row, named[at]]));
  return { components: earlier.map((row) => replacements.get(row) ?? row), formerNames };
}
