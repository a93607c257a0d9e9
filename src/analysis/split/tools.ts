import { Refusal } from '../../base/errors.js';
import { isObject, stringOf } from '../../base/json.js';
import { coreKey, toolKey } from '../../model/names.js';
import type { Message, MessagesRequest, Tool } from '../../wire/request.js';
import { innerBlocks } from './blocks.js';
import { piecesOf, rowOf, rowsOf } from './cut.js';
import { cutParts } from './parts.js';
import type { SplitContext } from './recogniser.js';
import { findCatalogues } from './recognisers/index.js';
import type { Row } from './row.js';
import { recallTool, rememberTool } from './memo.js';

// Makes a row of each tool. Some releases put a catalogue, such as the list of skills or agents, in a tool's
// description. Its entries are taken out and get rows of their own.

/** The other fields of a tool, such as `cache_control`, steer the API and never reach the model. */
const READ_FIELDS = new Set(['name', 'description', 'input_schema', 'input_examples']);

/** A tool is written out again to be counted, so a huge one would be in memory three times. */
const MAX_DESCRIPTION_CHARS = 16_000_000;

export function splitTools(request: MessagesRequest, context: SplitContext): Row[] {
  const loaded = referencedTools(request.messages);
  return (request.tools ?? []).flatMap((tool, index): Row[] => {
    const origin = `/tools/${index}`;
    const name = stringOf(tool.name) ?? stringOf(tool.type) ?? '(unnamed)';
    if (tool.defer_loading === true && !loaded.has(name)) {
      return [rowOf(toolKey(name, true), origin, '', { kind: 'free' })];
    }
    if (isDefinedByServer(tool)) {
      return [rowOf(coreKey('api_overhead', name), origin, '', { kind: 'opaque', source: tool })];
    }
    return splitTool(tool, name, origin, context);
  });
}

/** The deferred tools that the messages from this one on are the first to load. */
export function splitLoadedTools(
  { tools, messages }: MessagesRequest,
  from: number,
  context: SplitContext,
): Row[] {
  const loaded = referencedTools(messages.slice(from));
  if (loaded.size === 0) return [];
  const earlier = referencedTools(messages.slice(0, from));
  return (tools ?? []).flatMap((tool, index) => {
    const name = stringOf(tool.name) ?? '';
    const isNew = tool.defer_loading === true && loaded.has(name) && !earlier.has(name);
    return isNew ? splitTool(tool, name, `/tools/${index}`, context) : [];
  });
}

const isDefinedByServer = (tool: Tool) =>
  typeof tool.type === 'string' && tool.type !== 'custom' && tool.input_schema === undefined;

function splitTool(sentTool: Tool, name: string, origin: string, context: SplitContext): Row[] {
  if ((stringOf(sentTool.description)?.length ?? 0) > MAX_DESCRIPTION_CHARS) {
    throw new Refusal('body_size', `the description at ${origin} is longer than any context window`);
  }
  const tool: Tool = {};
  for (const field of Object.keys(sentTool)) if (READ_FIELDS.has(field)) tool[field] = sentTool[field];
  const known = recallTool(name, tool);
  if (known) return [rowOf(known, origin, known.text, known.form)];

  const key = toolKey(name);
  // Only the client's own tools carry catalogues. What an MCP tool says of itself is all its own.
  const description = (key.category === 'tool' && stringOf(tool.description)) || '';
  const options = { between: () => [{ at: 0, key }], find: findCatalogues };
  const pieces = piecesOf(description, cutParts(description, options, context));
  const entries = pieces.filter((piece) => piece.key !== key);
  if (entries.length > 0)
    tool.description = pieces.map((piece) => (piece.key === key ? piece.text : '')).join('');

  const row = rowOf(key, origin, JSON.stringify(tool), { kind: 'tool', tool });
  if (entries.length === 0) rememberTool(row);
  return [row, ...rowsOf(entries, origin, 'description')];
}

/** The deferred tools that a tool search, by the client or by the server, has loaded. */
function referencedTools(messages: Message[]): Set<unknown> {
  const blocks = messages.flatMap(({ content }) => (typeof content === 'string' ? [] : content));
  const results = blocks.flatMap((block) =>
    innerBlocks(isObject(block.content) ? { content: block.content.tool_references } : block),
  );
  return new Set(results.filter(({ type }) => type === 'tool_reference').map((block) => block.tool_name));
}
