import { reminderAt } from '../cut.js';
import { paragraphEnd } from '../lines.js';
import type { Recogniser } from '../recogniser.js';
import { cutSections } from '../sections.js';

const paragraph = (name: string, opens: RegExp): Recogniser => ({
  kind: name,
  opens,
  read: (text) => ({ cuts: [reminderAt(0, name)], end: paragraphEnd(text) }),
});

/** A note of several paragraphs, which runs to the next part. */
const passage = (name: string, opens: RegExp): Recogniser => ({
  kind: name,
  opens,
  read: () => ({ cuts: [reminderAt(0, name)] }),
});

/** The client's fixed remarks. Each is one row. */
export const NOTES = [
  paragraph('agent list preamble', /^When you launch multiple agents for independent work/my),
  paragraph('commit attribution', /^Attribution for git commits and pull requests/my),
  paragraph('empty todo list', /^This is a reminder that your todo list is currently empty/my),
  paragraph('token budget', /^(?:<total_tokens>|(?:USD budget|Token usage): )/my),
  paragraph('output style note', /^.{1,100} output style is active\./my),
  passage('MCP server status', /^The following MCP servers (?:are|failed|require|have disconnected)/my),
  passage('plan mode', /^Plan mode (?:is|still) active/my),
  passage('auto mode', /^(?:## Auto Mode Active|Auto mode (?:is|still) active|While auto mode is active)/my),
];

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
];
