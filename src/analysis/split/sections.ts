import { coreKey } from '../../model/names.js';
import type { Cut } from './cut.js';
import { headingsOf } from './headings.js';

const IDENTITY = /^You are (?:Claude Code|a Claude agent)\b.{0,200}$/;

/** Cuts a stretch of the system prompt at its top-level headings. `offset` is where it stands in its block. */
export function cutSections(text: string, offset: number): Cut[] {
  const headings = headingsOf(text, 'prompt');
  const topLevel = headings.reduce((least, { level }) => Math.min(least, level), Infinity);
  const sections = headings
    .filter(({ level }) => level === topLevel)
    .map(({ at, title }) => ({ at, key: coreKey('system_prompt', title) }));
  if (sections[0] && text.slice(0, sections[0].at).trim() === '') return sections;

  return [{ at: 0, key: coreKey('system_prompt', nameBeforeHeadings(text, offset)) }, ...sections];
}

function nameBeforeHeadings(text: string, offset: number): string {
  if (offset > 0) return 'other instructions';
  return IDENTITY.test(text) ? 'identity' : 'introduction';
}
