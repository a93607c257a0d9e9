import { Refusal } from '../../base/errors.js';
import { stringOf } from '../../base/json.js';
import { serverOf, underscoredPlugins, withPlugin, coreKey } from '../../model/names.js';
import type { MessagesRequest } from '../../wire/request.js';
import { BILLING_HEADER } from '../sessions/identity.js';
import { blocksOf } from './blocks.js';
import { piecesOf, rowOf, rowsOf } from './cut.js';
import { matchesOf } from './lines.js';
import { nameMemoryFiles } from './memory-files.js';
import { splitMessages } from './messages.js';
import { cutParts } from './parts.js';
import type { SplitContext } from './recogniser.js';
import { workingDirectoryOf } from './recognisers/environment.js';
import type { Row } from './row.js';
import { cutSections } from './sections.js';
import { splitTools } from './tools.js';

export interface Split {
  /** Each character that the model reads is in exactly one of these. */
  rows: Row[];
  workingDirectory?: string;
}

export function splitRequest(request: MessagesRequest, { maxRows = Infinity } = {}): Split {
  const holdTo = (rows: number) => {
    if (rows > maxRows) throw new Refusal('rows', `it has more than ${maxRows} rows; raise --max-rows`);
  };
  holdTo(blockCount(request));

  const context: SplitContext = { servers: serversOf(request), found: new Set() };
  const tools = splitTools(request, context);
  const rows = [
    ...splitSystem(request.system, context),
    ...tools,
    ...splitMessages(request.messages, context),
  ];
  holdTo(rows.length);

  const workingDirectory = workingDirectoryOf(rows);
  nameMemoryFiles(rows, workingDirectory, context.home);
  const plugins = underscoredPlugins(rows);
  return { rows: rows.map((row) => withPlugin(row, plugins)), workingDirectory };
}

const blockCount = ({ system, tools, messages }: MessagesRequest) =>
  [system, tools, ...messages.map(({ content }) => content)].reduce(
    (count, content) => count + (typeof content === 'string' ? 1 : (content?.length ?? 0)),
    0,
  );

/** The list of deferred tools may stand after the instructions that need it, so it is read ahead. */
function serversOf({ system, tools, messages }: MessagesRequest): Set<string> {
  const texts = [system ?? [], ...messages.map(({ content }) => content)]
    .flatMap((content) => blocksOf(content, '').map(({ block }) => block.text))
    .concat((tools ?? []).map((tool) => (tool.name === 'ToolSearch' ? tool.description : tool.name)));
  const names = texts.flatMap((text) => matchesOf(stringOf(text) ?? '', /^mcp__\S+/gm));
  return new Set(names.flatMap(([name]) => serverOf(name) ?? []));
}

export function splitSystem(system: MessagesRequest['system'], context: SplitContext): Row[] {
  return blocksOf(system ?? [], '/system').flatMap(({ block, origin }): Row[] => {
    const text = stringOf(block.text) ?? '';
    if (text.startsWith(BILLING_HEADER) && !text.trimEnd().includes('\n')) {
      return [rowOf(coreKey('reminder', 'billing header'), origin, '', { kind: 'free' })];
    }
    return rowsOf(piecesOf(text, cutParts(text, { between: cutSections }, context)), origin);
  });
}
