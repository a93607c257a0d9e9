import { Refusal } from '../../base/errors.js';
import { stringOf } from '../../base/json.js';
import type { ComponentKey } from '../../model/boot.js';
import { coreKey, type Names } from '../../model/names.js';
import { BILLING_HEADER, type Message, type MessagesRequest } from '../../wire/request.js';
import { blocksOf, textsOf } from './blocks.js';
import { rowOf } from './cut.js';
import { MAX_MATCHES } from './lines.js';
import { locate, type Location } from './location.js';
import { rowsOfText } from './memo.js';
import { splitMessages } from './messages.js';
import { serverFinder, withAllNames } from './naming.js';
import { withOpenCodeServers } from './opencode-tools.js';
import { cutParts } from './parts.js';
import type { MemoryFile, SplitContext } from './recogniser.js';
import { environmentOf } from './recognisers/environment.js';
import { findSystemParts } from './recognisers/index.js';
import { connectingServers } from './recognisers/notes.js';
import type { Row } from './row.js';
import { cutSections } from './sections.js';
import { skillsInjected } from './skill-bodies.js';
import type { Machine } from '../../client/machine.js';
import { splitLoadedTools, splitTools } from './tools.js';

// Splits a request into rows, one for each component: a tool, a skill, a section of a memory file, and so on.

export { bootLength } from './boot-length.js';

export interface Split {
  /** Each character that the model reads is in exactly one of these. */
  rows: Row[];
  /** The working directory, as the client spells it. */
  workingDirectory?: string;
  location: Location;
  /** The memory files, with their whole paths. */
  memoryFiles: MemoryFile[];
  /** The MCP servers that are still connecting, so that their tools are missing. */
  pendingServers: string[];
  /** The skills whose whole text is among the rows, a forked skill's prompt included. */
  injectedSkills: ComponentKey[];
}

export interface SplitOptions {
  maxRows?: number;
  /** For a client on this machine: `readMachine`, or whatever else knows its set-up. */
  lookUp?: (location: Location) => Machine;
  /** For a request that names none, such as one rebuilt from a transcript. */
  workingDirectory?: string;
  /** The boot's location and names, for when only a part of a request is split. */
  location?: Location;
  names?: Names;
}

export function splitRequest(request: MessagesRequest, options: SplitOptions = {}): Split {
  const { system, tools, messages } = request;
  return splitWith(
    request,
    [system, tools, ...messages.map(({ content }) => content)],
    options,
    (context) => {
      const toolRows = splitTools(request, context);
      const rows = [...splitSystem(system, context), ...toolRows, ...splitMessages(messages, context)];
      return withOpenCodeServers(rows, request);
    },
  );
}

/** Only what the messages from `from` on add: their own rows, and the deferred tools that they load. */
export function splitTurn(request: MessagesRequest, from: number, options: SplitOptions = {}): Split {
  const messages = request.messages.slice(from);
  const contents = messages.map(({ content }) => content);
  return splitWith({ ...request, messages }, contents, options, (context) => [
    ...splitLoadedTools(request, from, context),
    ...splitMessages(request.messages, context, from),
  ]);
}

/**
 * A request may have this many cuts for each row that it is allowed, because the client's tags and headers
 * are cut out one by one and then joined in a single row.
 */
const MOST_CUTS_A_ROW = 4;

type BlockContent = Message['content'] | undefined;

function splitWith(
  request: MessagesRequest,
  contents: BlockContent[],
  { maxRows = MAX_MATCHES, lookUp, ...known }: SplitOptions,
  split: (context: SplitContext) => Row[],
): Split {
  const checkRowLimit = (rows: number) => {
    if (rows > maxRows) throw new Refusal('rows', `it has more than ${maxRows} rows; raise --max-rows`);
  };
  checkRowLimit(contents.reduce((count, content) => count + blockCount(content), 0));

  let cuts = 0;
  const hasServer = serverFinder(request);
  const context: SplitContext = {
    hasServer: (id) => hasServer(id) || known.names?.servers.has(id) === true,
    countCuts(count) {
      cuts += count;
      checkRowLimit(cuts / MOST_CUTS_A_ROW);
    },
    joinsLines: joinsLines(request),
    found: new Set(),
    memoryFiles: [],
  };
  const rows = split(context);
  checkRowLimit(rows.length);

  const locationInRequest = known.location ?? locate(rows, context.memoryFiles, known.workingDirectory);
  const machine = lookUp?.(locationInRequest) ?? {};
  const location = withRoots(locationInRequest, machine);
  const connecting = connectingServers(rows);
  const named = withAllNames(rows, location, connecting, machine, known.names);
  const present = new Set(named.filter(({ category }) => category !== 'memory').map(({ group }) => group));
  return {
    rows: named,
    workingDirectory: environmentOf(rows).workingDirectory ?? known.workingDirectory,
    location,
    memoryFiles: context.memoryFiles,
    pendingServers: [...new Set(connecting)].filter((server) => !present.has(server)),
    injectedSkills: skillsInjected(named),
  };
}

/** The blocks inside a tool result make rows too. */
function blockCount(content: BlockContent): number {
  if (typeof content === 'string') return 1;
  let count = 0;
  for (const block of content ?? []) count += Array.isArray(block.content) ? block.content.length : 1;
  return count;
}

/**
 * Whether the client puts each skill's description on one line. Releases from 2.1.353 on do, and 2.1.282 does
 * not.
 */
function joinsLines({ system }: MessagesRequest): boolean {
  const [first = ''] = textsOf(system ?? []);
  const [, major, minor, patch] = /cc_version=(\d+)\.(\d+)\.(\d+)/.exec(first.slice(0, 200)) ?? [];
  return (Number(major) - 2 || Number(minor) - 1 || Number(patch) - 353) >= 0;
}

function withRoots(location: Location, { repository, checkout = repository }: Machine): Location {
  if (repository === undefined) return location;
  return { ...location, repository, checkout, isWorktree: checkout !== repository, isGuess: false };
}

function splitSystem(system: MessagesRequest['system'], context: SplitContext): Row[] {
  return blocksOf(system ?? [], '/system').flatMap(({ block, origin }): Row[] => {
    const text = stringOf(block.text) ?? '';
    if (text.startsWith(BILLING_HEADER) && !text.trimEnd().includes('\n')) {
      return [rowOf(coreKey('reminder', 'billing header'), origin, '', { kind: 'free' })];
    }
    return rowsOfText({ text, origin }, 'system', context, (textContext) =>
      cutParts(text, { between: cutSections, find: findSystemParts }, textContext),
    );
  });
}
