import type { Recogniser } from '../recogniser.js';
import { cutSections } from '../sections.js';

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
