import { serverGroup } from '../../../model/names.js';
import type { Row } from '../row.js';
import { reminderAt } from '../cut.js';
import { paragraphEnd } from '../lines.js';
import type { Recogniser } from '../recogniser.js';
import { cutSections } from '../sections.js';

// Recognises the short notes that the client adds for the model, such as that plan mode is on. Each note becomes one
// component of the category `reminder`. ../recogniser.ts says what a recogniser returns.

/** A note of one paragraph. `opens` matches its first words, and `name` is its component's name. */
const paragraph = (name: string, opens: RegExp): Recogniser => ({
  kind: name,
  opens,
  read: (text) => ({ cuts: [reminderAt(0, name)], end: paragraphEnd(text) }),
});

/**
 * A note of several paragraphs, which runs until another recogniser's opening words. Two notes that share a component's
 * name need a `kind` each, since a request has each kind only once.
 */
export const passage = (name: string, opens: RegExp, kind = name): Recogniser => ({
  kind,
  opens,
  read: () => ({ cuts: [reminderAt(0, name)] }),
});

const SERVER_STATUS = 'MCP server status';

/** The client's fixed remarks. Each is one row. */
export const NOTES = [
  paragraph('agent list preamble', /^When you launch multiple agents for independent work/my),
  paragraph('commit attribution', /^Attribution for git commits and pull requests/my),
  paragraph('empty todo list', /^This is a reminder that your todo list is currently empty/my),
  // The dot in the last form stands for a dash.
  paragraph('token budget', /^(?:<total_tokens>|(?:USD budget|Token usage): |Output tokens . turn: )/my),
  paragraph('output style note', /^.{1,100} output style is active\./my),
  paragraph('ambient context note', /^This is ambient context /my),
  // Ultracode is the client's highest level of effort.
  paragraph('ultracode', /^Ultracode is (?:on|still on|off)\b/my),
  paragraph('workflow size', /^(?:Workflow size is now|The workflow size guideline for) /my),
  paragraph('task reminder', /^The (?:TodoWrite tool hasn|task tools haven)'t been used recently/my),
  paragraph('progress reminder', /^The user hasn't heard from you in a while/my),
  paragraph('deferred tool note', /^Some available tools' schemas are not loaded/my),
  paragraph('new skills note', /^New skills discovered in .{1,1000}:$/my),
  paragraph('agent list changes', /^The following agent types are no longer available:$/my),
  paragraph('environment update', /^# Environment update$/my),
  paragraph(
    'setting change',
    /^The (?:output style was reset|language preference was cleared|advisor tool is)\b/my,
  ),
  passage(
    'tool list changes',
    /^The following (?:deferred )?tools (?:are (?:no longer|available again|now available:)|just became|have updated)/my,
  ),
  passage(SERVER_STATUS, /^(?:The following|These) MCP servers are still connecting/my, 'servers connecting'),
  passage(
    SERVER_STATUS,
    /^(?:The following MCP servers (?:are|failed|require|have disconnected)|# Unavailable MCP Tools$)/my,
  ),
  passage(
    'worker tools',
    /^(?:# workerToolsContext$|The worker tools have changed|Coordinator mode has ended)/my,
  ),
  passage('team coordination', /^# Team Coordination\n+You are (?:a teammate|the )/my),
  passage('plan mode', /^(?:Plan mode (?:is|still) active|## (?:Re-entering|Exited) Plan Mode$)/my),
  passage('auto mode rules', /^## Auto mode rules\nIn auto mode /my),
  passage(
    'auto mode',
    /^(?:## (?:Auto Mode Active|Exited Auto Mode)|Auto mode (?:is|still) active|While (?:auto|bypass permissions) mode is active)/my,
  ),
];

const CONNECTING = /MCP servers are still connecting[^:\n]{0,300}:(\s[^]{1,20000}?)(?:\n\n|\. Their tools|$)/;

/**
 * The MCP servers that the client says are still connecting. It usually lists one a line. It separates them with commas
 * instead if the list begins on the colon's own line, or if the list is cut short with "…and N more".
 */
export function connectingServers(rows: Row[]): string[] {
  return rows
    .filter(({ category, name }) => category === 'reminder' && name === SERVER_STATUS)
    .map(({ text }) => CONNECTING.exec(text)?.[1])
    .filter((list) => list !== undefined)
    .flatMap((list) =>
      list.slice(1).split(list.startsWith('\n') && !list.includes(', …and ') ? '\n' : /\n|, /),
    )
    .filter((name) => name.trim() !== '' && !name.startsWith('…and '))
    .map(serverGroup);
}

const section = (kind: string, opens: RegExp): Recogniser => ({
  kind,
  opens,
  read: (text) => ({ cuts: cutSections(text, 0) }),
});

/** Sections of the system prompt that later releases send in a message. */
export const PROMPT_SECTIONS = [
  section('output style', /^# Output Style: /my),
  section('language', /^# Language\nAlways respond in /my),
  section('scratchpad', /^# Scratchpad Directory\n/my),
  section(
    'auto-memory',
    /^# (?:auto memory|Memory)\n+(?:Memory directory: `|You have a persistent,? file-based)/my,
  ),
  section('advisor', /^# Advisor Tool\n+You have access to /my),
  section('sandbox', /^## (?:Bash|PowerShell) command sandbox\n/my),
];
