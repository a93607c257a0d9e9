import { serverKey } from '../../../model/names.js';
import { environmentAt, reminderAt } from '../cut.js';
import { lineEnd, matchesOf, outsideFences } from '../lines.js';
import type { Recogniser } from '../recogniser.js';
import { WORKING_DIRECTORY } from './environment.js';
import { cutFiles, PATH } from './memory.js';
import { passage } from './notes.js';

// Recognises the context of two other clients, OpenCode and pi. They put all of it in the system prompt, with
// no blank line to end a file. So does Claude Code with `--bare`, which sends only `CWD` and `Date`.

const SKILLS_PREAMBLE = /(?:<skills>\n)?(?:Skills|The following skills) provide specialized instructions\b/;
const AFTER_FILES = new RegExp(
  String.raw`^(?:${SKILLS_PREAMBLE.source}|<(?:available_skills|mcp_instructions|cwd)>$|Current (?:date(?: and time)?|working directory): .*(?:\n(?:Current .*|\n*))?(?![^]))`,
  'gm',
);

/** Memory files under headers of one form, in which the first group is the path. */
const memoryFiles = (opens: RegExp, header: string): Recogniser => ({
  kind: 'memory',
  opens,
  holds: 'documents',
  isOrdinary: true,
  read(whole, context) {
    const end = outsideFences(whole, matchesOf(whole, AFTER_FILES))[0]?.index;
    const text = whole.slice(0, end);
    const headers = outsideFences(text, matchesOf(text, new RegExp(header, 'gm'))).map(
      ({ index, 0: { length }, 1: path = '' }) => ({ index, length, path: withoutSecrets(path), scope: '' }),
    );
    return { cuts: cutFiles(text, headers, context), end };
  },
});

/** OpenCode also loads instructions from a URL, whose password or query must not become part of a name. */
const withoutSecrets = (path: string) => path.replace(/^(https?:\/\/)(?:[^/]*@)?([^?#]*).*/, '$1$2');

const INSTRUCTIONS_FROM = String.raw`^Instructions from: (${PATH}|https?://\S{1,1000})\n`;

const environmentLine = (name: string, opens: RegExp): Recogniser => ({
  kind: `${name} line`,
  opens,
  isOrdinary: true,
  read: (text) => ({
    cuts: [environmentAt(0, name)],
    end: lineEnd(text, text.startsWith('<cwd>') ? text.indexOf('</cwd>') : 0),
  }),
});

/** OpenCode indents a server's own text further than this, so that text cannot imitate the tag. */
const SERVER_TAG = /^ {2}<server name="([^\n]{1,200})">$/gm;

/** The instructions of OpenCode's MCP servers. */
const serverTags: Recogniser = {
  kind: 'MCP instructions in tags',
  opens: /^<mcp_instructions>\n {2}<server name="/my,
  holds: 'entries',
  isOrdinary: true,
  read(text) {
    const closingTag = text.indexOf('\n</mcp_instructions>');
    const close = closingTag < 0 ? text.length : closingTag + 1;
    const servers = matchesOf(text.slice(0, close), SERVER_TAG).map(({ index, 1: name = '' }) => ({
      at: index,
      key: serverKey('mcp_instructions', name, name),
    }));
    const preamble = 'MCP instructions preamble';
    return {
      cuts: [reminderAt(0, preamble), ...servers, reminderAt(close, preamble)],
      end: lineEnd(text, close),
    };
  },
};

export const OTHER_CLIENTS = [
  memoryFiles(new RegExp(INSTRUCTIONS_FROM, 'my'), INSTRUCTIONS_FROM),
  memoryFiles(/^<project_context>$/my, String.raw`^<project_instructions path="(${PATH})">\n`),
  memoryFiles(
    new RegExp(String.raw`^# Project Context\n\n.{1,100}:\n\n## ${PATH}$`, 'my'),
    String.raw`^## (${PATH}\.(?:md|MD))\n\n`,
  ),
  serverTags,
  passage('skill list preamble', new RegExp(`^${SKILLS_PREAMBLE.source}`, 'my')),
  environmentLine('date', /^(?:Current date(?: and time)?: .{1,100}|Date: \d{4}-\d\d-\d\d)$/my),
  environmentLine(
    WORKING_DIRECTORY,
    new RegExp(String.raw`^(?:(?:Current working directory|CWD): ${PATH}$|<cwd>\n.{1,4096}\n</cwd>$)`, 'my'),
  ),
];
