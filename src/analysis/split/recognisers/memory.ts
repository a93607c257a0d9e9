import { coreKey } from '../../../model/names.js';
import { reminderAt, shift, type Cut } from '../cut.js';
import { headingsOf, type Heading } from '../headings.js';
import { outsideFences, followsBlankLine, matchesOf } from '../lines.js';
import type { Recogniser } from '../recogniser.js';

const PATH = String.raw`(?:[/~\\]|[A-Za-z]:[\\/]).{1,1000}?`;
const SCOPE = String.raw` \([^()\n]{0,200}(?:instructions|memory|rules)[^()\n]{0,200}\)`;
const FILE = new RegExp(String.raw`^Contents of (${PATH})(${SCOPE})?:(?:\n\n?|(?![^]))`, 'gm');
const QUOTING_NOTE = /^Each line's leading "> " .*\n+/;
const FRONT_MATTER = /^---\r?\n[\w-]+:[^]*?\n---\r?\n/;

const WRAPPER = 'memory preamble';
const NO_HEADING = '(no heading)';

/** CLAUDE.md files, their imports, rules and auto-memory. A row's group is its file's whole path. */
export const memory: Recogniser = {
  kind: 'memory',
  opens: new RegExp(
    String.raw`^(?:(?:# claudeMd\n)?Codebase and user instructions are shown below|Auto-memory is shown below|Contents of ${PATH}(?:${SCOPE}|\.md):$)`,
    'my',
  ),
  holds: 'documents',
  read(text, context) {
    const files = filesOf(text);
    const personal = files.find(({ 2: scope = '' }) => /global|auto-memory/.test(scope))?.[1] ?? '';
    context.home ??= /^(.+)[/\\]\.claude[/\\]/.exec(personal)?.[1];
    const cuts = files.flatMap(({ index, 0: header, 1: path = '' }, number) => {
      const start = index + header.length;
      const sections = cutFile(text.slice(start, files[number + 1]?.index), path);
      return [reminderAt(index, WRAPPER), ...shift(sections, start)];
    });
    return { cuts: [reminderAt(0, WRAPPER), ...cuts] };
  },
};

/** The lines that begin a file. A file's own text may quote one, or have a sentence like it. */
export function filesOf(text: string): RegExpExecArray[] {
  const paths = new Set<string>();
  return outsideFences(text, matchesOf(text, FILE)).filter(({ index, 1: path = '', 2: scope }) => {
    const isFile =
      paths.size === 0 || (scope !== undefined && followsBlankLine(text, index) && !paths.has(path));
    if (isFile) paths.add(path);
    return isFile;
  });
}

function cutFile(text: string, path: string): Cut[] {
  const start = QUOTING_NOTE.exec(text)?.[0].length ?? 0;
  const body = text.slice(start);
  const headings = start > 0 ? quotedHeadingsOf(body) : headingsOf(withoutFrontMatter(body), 'document');

  const trail: Heading[] = [];
  const sections = headings.map((heading) => {
    while ((trail.at(-1)?.level ?? 0) >= heading.level) trail.pop();
    trail.push(heading);
    return { at: heading.at, key: coreKey('memory', trail.map(({ title }) => title).join(' > '), path) };
  });
  const hasLead = body.slice(0, sections[0]?.at).trim() !== '';
  return shift(
    hasLead ? [{ at: 0, key: coreKey('memory', NO_HEADING, path) }, ...sections] : sections,
    start,
  );
}

/** Its closing `---` would make a heading of the last key. Blanked, it keeps its length. */
const withoutFrontMatter = (text: string) =>
  text.replace(FRONT_MATTER, (matter) => matter.replace(/./g, ' '));

/** The headings of a file that the client has quoted line by line, at their places in the quoted text. */
function quotedHeadingsOf(quoted: string): Heading[] {
  const places = new Map<number, number>();
  let removed = 0;
  const plain = quoted.replace(/^> ?/gm, (mark, at: number) => {
    places.set(at - removed, at);
    removed += mark.length;
    return '';
  });
  return headingsOf(withoutFrontMatter(plain), 'document').flatMap((heading) => {
    const at = places.get(heading.at);
    return at === undefined ? [] : { ...heading, at };
  });
}
