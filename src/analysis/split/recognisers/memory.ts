import { coreKey } from '../../../model/names.js';
import { reminderAt, shift, type Cut } from '../cut.js';
import { headingsOf, type Heading } from '../headings.js';
import { followsBlankLine, matchesOf, outsideFences } from '../lines.js';
import type { Recogniser, SplitContext } from '../recogniser.js';

export const PATH = String.raw`(?:[/~\\]|[A-Za-z]:[\\/]).{1,1000}?`;
const SCOPE = String.raw` \([^()\n]{0,200}(?:instructions|memory|rules)[^()\n]{0,200}\)`;
const PINNED = String.raw`(?:# Pinned memories .{0,100}\n\n)?<pinned-memory path="(${PATH})">\n`;
const FILE = new RegExp(String.raw`^(?:Contents of (${PATH})(${SCOPE})?:(?:\n\n?|(?![^]))|${PINNED})`, 'gm');
/** The files that the client loads, with no word on their scope, when the model comes near them. */
const NESTED_FILE = /[\\/](?:(?:CLAUDE|AGENTS)(?:\.local)?\.md$|\.claude[\\/]rules[\\/])/;
const QUOTING_NOTE = /^Each line's leading "> " .*\n+/;
const CLOSING_TAG = /^<\/(?:pinned-memory|project_instructions)>$/m;

export const MEMORY_PREAMBLE = 'memory preamble';
export const NO_HEADING = '(no heading)';

/** The line or lines that begin a file. */
export interface FileHeader {
  index: number;
  length: number;
  path: string;
  scope: string;
}

/** CLAUDE.md files, their imports, rules and auto-memory. A row's group is its file's whole path. */
export const memory: Recogniser = {
  kind: 'memory',
  opens:
    /^(?:(?:# claudeMd\n)?Codebase and user instructions are shown below|Auto-memory is shown below|(?:These instruction files changed|Instruction files were re-read)\b.{0,300}:$)/my,
  holds: 'documents',
  read: (text, context) => ({ cuts: cutFiles(text, filesOf(text), context) }),
};

/** The same with no preamble, as a nested CLAUDE.md comes. */
export const memoryFile: Recogniser = {
  ...memory,
  opens: new RegExp(String.raw`^Contents of ${PATH}(?:${SCOPE}|\.md):$`, 'my'),
  isOrdinary: true,
};

/** The client puts a nested CLAUDE.md or rule straight after the MCP instructions, which have no end of their own. */
export const nestedFile: Recogniser = {
  ...memoryFile,
  kind: 'nested memory',
  opens: new RegExp(
    String.raw`^Contents of (?=.{1,1000}?(?:[\\/](?:CLAUDE|AGENTS)(?:\.local)?\.md:$|[\\/]\.claude[\\/]rules[\\/]))${PATH}\.md:$`,
    'my',
  ),
  repeats: true,
  follows: 'mcp_instructions',
};

/**
 * Finds the header of each memory file. A file's own text may quote a header or have a sentence like one, so
 * unlikely headers are left out.
 */
export function filesOf(text: string): FileHeader[] {
  const files = new Map<string, FileHeader>();
  let isNested = false;
  for (const match of outsideFences(text, matchesOf(text, FILE))) {
    const { index } = match;
    const [header, filePath, fileScope, pinnedPath] = match;
    const path = filePath ?? pinnedPath ?? '';
    const scope = fileScope ?? (pinnedPath ? 'auto-memory' : '');
    if (files.size === 0) isNested = scope === '';
    const isLikely = (scope !== '' || (isNested && NESTED_FILE.test(path))) && followsBlankLine(text, index);
    if (files.size === 0 || (isLikely && !files.has(path)))
      files.set(path, { index, length: header.length, path, scope });
  }
  return [...files.values()];
}

export function cutFiles(text: string, files: FileHeader[], context: SplitContext): Cut[] {
  const cuts = files.flatMap(({ index, length, path, scope }, fileIndex) => {
    context.memoryFiles.push({ path, scope });
    const start = index + length;
    const file = text.slice(start, files[fileIndex + 1]?.index);
    const close = text.endsWith('">\n', start) ? file.search(CLOSING_TAG) : -1;
    const sections = cutFile(close < 0 ? file : file.slice(0, close), path);
    context.countCuts(sections.length);
    const closing = close < 0 ? [] : [reminderAt(close, MEMORY_PREAMBLE)];
    return [reminderAt(index, MEMORY_PREAMBLE), ...shift([...sections, ...closing], start)];
  });
  return [reminderAt(0, MEMORY_PREAMBLE), ...cuts];
}

/**
 * Cuts one file at its headings. A section is named by the headings above it, as in `Testing > Unit tests`.
 */
function cutFile(text: string, path: string): Cut[] {
  const start = QUOTING_NOTE.exec(text)?.[0].length ?? 0;
  const body = text.slice(start);
  const headingPath: Heading[] = [];
  const sections = headingsOf(body, start > 0 ? 'quoted' : 'document').map((heading) => {
    while ((headingPath.at(-1)?.level ?? 0) >= heading.level) headingPath.pop();
    headingPath.push(heading);
    return {
      at: heading.at,
      key: coreKey('memory', headingPath.map(({ title }) => title).join(' > '), path),
    };
  });
  const hasLead = body.slice(0, sections[0]?.at).trim() !== '';
  return shift(
    hasLead ? [{ at: 0, key: coreKey('memory', NO_HEADING, path) }, ...sections] : sections,
    start,
  );
}
