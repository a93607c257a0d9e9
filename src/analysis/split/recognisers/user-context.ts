import { coreKey } from '../../../model/names.js';
import { reminderAt, UNRECOGNISED, shift, type Cut } from '../cut.js';
import { outsideFences, lineEnd, matchesOf } from '../lines.js';
import type { Recogniser } from '../recogniser.js';
import { filesOf, memory } from './memory.js';

const WRAPPER = 'context preamble';
const TRAILER = /^ {0,16}(?:IMPORTANT: this context may or may not be|Claude Code attached this context)/gm;
const HEADING = /^#+ (.*)(?=\n?(.{0,40}))/gm;
const DATE_THEN_SECTION =
  /^# currentDate\nToday\W?s date is \d.{0,20}\n(?=# (?:Environment|auto memory|Memory)\n)/gm;
const KEY = /^[a-z]+(?:[A-Z][a-z]*)+$|^important-instruction-reminders$/;

const KNOWN_KEYS = new Map([
  ['currentDate', { begins: /^Today\W?s date is/, key: coreKey('environment', 'date') }],
  ['gitStatus', { begins: /^This is the git status/, key: coreKey('environment', 'git status') }],
  ['userEmail', { begins: /^The user\W?s email/, key: coreKey('environment', 'user email') }],
  ['attachedProject', { begins: /./, key: coreKey('environment', 'attached project') }],
  ['perforceMode', { begins: /./, key: coreKey('environment', 'Perforce mode') }],
  [
    'important-instruction-reminders',
    { begins: /^Do what has/, key: coreKey('reminder', 'standing reminders') },
  ],
]);

/**
 * The block in which the client gives facts about the session, between a preamble and a trailer. Each fact is
 * under a `# camelCase` heading, called its key. `# claudeMd` holds the memory files.
 */
export const userContext: Recogniser = {
  kind: WRAPPER,
  opens:
    /^(?:As you answer the user's questions, you can use the following context|The session context (?:has changed|was re-read)\b.{0,200}):$/my,
  holds: 'documents',
  read(whole, context) {
    const trailer = matchesOf(whole, TRAILER).at(-1)?.index ?? whole.length;
    const moved = movedSections(whole.slice(0, trailer));
    const text = whole.slice(0, moved ?? trailer);
    const headings = outsideFences(text, matchesOf(text, HEADING));

    const first = headings.findIndex(({ 1: title }) => title === 'claudeMd');
    const start = headings[first]?.index ?? text.length;
    const before = headings.filter(({ index }) => index < start);
    const after = first < 0 ? [] : keysAfterMemory(text, headings.slice(first + 1));
    const files = first < 0 ? [] : memory.read(text.slice(start, after[0]?.index), context).cuts;

    const cuts = [...cutKeys(before), ...shift(files, start), ...cutKeys(after)];
    for (const { key } of cuts) context.found.add(key.category === 'memory' ? key.category : key.name);
    if (moved !== undefined) return { cuts: [reminderAt(0, WRAPPER), ...cuts], end: moved };
    return {
      cuts: [reminderAt(0, WRAPPER), ...cuts, reminderAt(trailer, WRAPPER)],
      end: lineEnd(whole, trailer),
    };
  },
};

/** The last line of that part, where other parts stand before it. */
export const contextTrailer: Recogniser = {
  kind: 'context trailer',
  opens: new RegExp(TRAILER, 'my'),
  isOrdinary: true,
  read: (text) => ({ cuts: [reminderAt(0, WRAPPER)], end: lineEnd(text, 0) }),
};

/** `--exclude-dynamic-system-prompt-sections` moves sections to after the date. They are parts of their own. */
function movedSections(text: string): number | undefined {
  const date = outsideFences(text, matchesOf(text, DATE_THEN_SECTION)).at(-1);
  if (!date || date.index < (filesOf(text).at(-1)?.index ?? 0)) return undefined;
  return date.index + date[0].length;
}

const cutKeys = (headings: RegExpExecArray[]): Cut[] =>
  headings
    .filter(({ 1: title = '' }) => KEY.test(title))
    .map(({ index, 1: title = '' }) => ({ at: index, key: KNOWN_KEYS.get(title)?.key ?? UNRECOGNISED }));

/**
 * Finds the keys that follow the memory files. Nothing marks the end of the last file, so they are taken to
 * be the final run of key-like headings, from the first one that we know.
 */
function keysAfterMemory(text: string, headings: RegExpExecArray[]): RegExpExecArray[] {
  const lastFile = filesOf(text).at(-1)?.index ?? 0;
  const titles = new Set<string>();
  const lastOfFile = headings.findLastIndex(({ index, 1: title = '' }) => {
    const isKey = index > lastFile && KEY.test(title) && !titles.has(title);
    titles.add(title);
    return !isKey;
  });
  const keys = headings.slice(lastOfFile + 1);
  const first = keys.findIndex(({ 1: title = '', 2: value = '' }) => {
    return KNOWN_KEYS.get(title)?.begins.test(value);
  });
  return first < 0 ? [] : keys.slice(first);
}
