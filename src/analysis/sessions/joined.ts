import { Refusal } from '../../base/errors.js';
import { stringOf } from '../../base/json.js';
import { componentKey, type Component } from '../../model/boot.js';
import type { Category } from '../../model/category.js';
import { coreKey } from '../../model/names.js';
import type { RequestObservation } from '../../model/observation.js';
import type { Block, MessagesRequest } from '../../wire/request.js';
import { blocksOf, innerBlocks } from '../split/blocks.js';
import type { Row } from '../split/row.js';
import { splitTurn } from '../split/split.js';
import { calibrate } from '../tokens/calibrate.js';
import type { Counter } from '../tokens/counter.js';
import type { BootDetails } from './conversations.js';
import { newestMessages } from './prefix.js';

// Finds the context that joins a conversation after its boot.

const CONTEXT_CATEGORIES = new Set<Category>([
  'tool',
  'mcp_tool',
  'mcp_instructions',
  'deferred_tool',
  'agent',
  'skill',
  'memory',
]);

/** How the texts that bring new context begin. Most turns have none of them, and need not be split. */
const OPENINGS =
  /^(?:<command-message>|Contents of |The following (?:deferred tools|skills)|# MCP Server Instructions|(?:New|Available) agent types)/m;

/** Some releases append their reminders to a tool's result. */
function isInResult(block: Block): boolean {
  const text = stringOf(block.text) ?? '';
  if (block.type === 'tool_reference' || text.startsWith('Launching skill: ')) return true;
  return text.trimEnd().endsWith('</system-reminder>') && OPENINGS.test(text);
}

const mayBringContext = ({ block }: { block: Block }) =>
  OPENINGS.test(stringOf(block.text) ?? '') || innerBlocks(block).some(isInResult);

/** The components that a later turn brings: a deferred tool, a late server, a skill's body, a nested memory file. */
export function componentsJoining(
  request: MessagesRequest,
  { location, names }: BootDetails,
  counter: Counter,
  maxRows: number,
): Component[] {
  const newest = newestMessages(request);
  if (!newest.some(({ content }) => blocksOf(content, '').some(mayBringContext))) return [];
  let rows: Row[];
  try {
    ({ rows } = splitTurn(request, request.messages.length - newest.length, { maxRows, location, names }));
  } catch (error) {
    // The turn's usage and cost matter more than its detail.
    if (error instanceof Refusal) return [];
    throw error;
  }
  const counted = counter.count(
    rows.filter(({ category }) => CONTEXT_CATEGORIES.has(category)),
    { ...request, messages: newest },
  );
  return calibrate(counted, null, 'proportional').components;
}

/** The entries of the client's lists. A tool's schema is not one: loading it again is news. */
const LISTED_CATEGORIES = new Set<Category>(['mcp_instructions', 'deferred_tool', 'agent', 'skill']);

const textKeyOf = (component: Component) => `${componentKey(component)} ${component.hash}`;

/**
 * Puts those of a turn's components that are the boot's own under one name, so that they do not read as new. The
 * client sends its lists again at a resume, and whole when one entry is new.
 */
export function withListsFolded(joined: Component[], ofBoot: Component[], name: string): Component[] {
  const listed = new Set(ofBoot.filter(({ category }) => LISTED_CATEGORIES.has(category)).map(textKeyOf));
  return joined.map((one) => (listed.has(textKeyOf(one)) ? { ...one, ...coreKey('reminder', name) } : one));
}

/** One entry a component, and one for all the sections of a memory file. */
export function joinedOf(components: Component[]): NonNullable<RequestObservation['joined']> {
  const joined = new Map<string, NonNullable<RequestObservation['joined']>[number]>();
  for (const { category, name, plugin, group, estimated_tokens } of components) {
    const key = { category, name: category === 'memory' ? group : name, plugin, group };
    const tokens = estimated_tokens + (joined.get(componentKey(key))?.tokens ?? 0);
    joined.set(componentKey(key), { ...key, tokens });
  }
  return [...joined.values()];
}
