// The findings on memory files: their largest parts, and rules that were meant to load only with certain files.

import { plural } from '../../../base/numbers.js';
import { isAtLeast } from '../../../client/version.js';
import type { TrimFinding } from '../../../model/trim-report.js';
import { tokensIn } from '../rows.js';
import { chaptersOf, type Chapter } from './chapters.js';
import { finding } from './finding.js';
import type { MemoryFileFacts } from './memory-files.js';

const SHOWN_OF_A_KIND = 3;
const LARGE_PART_TOKENS = 200;
/** A file with no large part is named as a whole from this size on. */
const LARGE_FILE_TOKENS = 1000;
/** Skills came a little earlier. */
const FIRST_WITH_RULES = '2.0.64';

const MOVE_TO_FILE =
  'Move it to a file of its own, and leave a line that names that file with no @ before it.';

const hasKey = ({ frontMatter }: MemoryFileFacts, key: string) =>
  new RegExp(`^${key}:`, 'm').test(frontMatter);

/** How a part of this file can load only when it is needed, with no loss to anyone else who reads the file. */
function onDemandAdvice(file: MemoryFileFacts, release: string): string {
  const { owner, isRule, importer } = file;
  if (owner === 'organisation')
    return 'Your organisation manages this file, so only an administrator can shorten it.';
  if (owner === 'claude')
    return 'Move the details to a file of their own beside it, which Claude reads when it needs them.';
  if (file.isForOtherAgents)
    return `${MOVE_TO_FILE} Other agents read AGENTS.md too, and can follow that line.`;
  if (importer !== undefined && !isRule) {
    return `${importer} imports this file. Without the @ before its path there, Claude reads it only when it needs it.`;
  }
  if (isRule && importer === undefined && !hasKey(file, 'paths') && !isAlwaysApplied(file)) {
    return 'If the rule is only about certain files, list them under `paths:` in its front matter. It then loads with them.';
  }
  if (isRule) return `${MOVE_TO_FILE} That file must be outside the folder of rules.`;
  if (!isAtLeast(release, FIRST_WITH_RULES)) return MOVE_TO_FILE;
  if (file.isAboveProject) return `Other projects load this file too. ${MOVE_TO_FILE}`;
  if (owner === 'user') {
    return 'All your projects load this file. To load this part on demand, move it to a personal skill, in skills/ beside the file.';
  }
  if (owner === 'local') {
    return 'To load it on demand, move it to a skill or to a rule with `paths:`, and have git ignore that file too.';
  }
  return 'To load it on demand, move it to a skill, or to a file in .claude/rules with `paths:`. An @import still loads at boot.';
}

/** With `alwaysApply`, Cursor too loads a rule in every session, whatever its `globs:`. */
const isAlwaysApplied = ({ frontMatter }: MemoryFileFacts) => /^alwaysApply:\s*true\b/m.test(frontMatter);

/**
 * Whether the rule names its files in Cursor's way alone. Such front matter is often no valid YAML, as in
 * `globs: *.ts`, so it is not parsed.
 */
function hasIgnoredGlobs(file: MemoryFileFacts): boolean {
  const value = /^globs:(.*(?:\r?\n[ \t-].*)*)/m.exec(file.frontMatter)?.[1] ?? '';
  const patterns = value.split(/[\s,"'[\]]+/).filter((word) => !['', '-', 'null'].includes(word));
  const isNarrow = patterns.length > 0 && !patterns.some((pattern) => /^[*/]+$/.test(pattern));
  const canBeMended = file.isRule && file.importer === undefined && file.owner !== 'organisation';
  return isNarrow && canBeMended && !hasKey(file, 'paths') && !isAlwaysApplied(file);
}

function globsFinding({ name, sections }: MemoryFileFacts): TrimFinding {
  const advice =
    'Claude Code ignores `globs:`, so this rule loads in every session. ' +
    'List the same patterns under `paths:`, each in quotes.';
  return finding('globs', tokensIn(sections), advice, { file: name });
}

const largestFirst = (findings: TrimFinding[]) => findings.toSorted((a, b) => b.tokens - a.tokens);
const isLarge = ({ tokens }: { tokens: number }) => tokens >= LARGE_PART_TOKENS;

function largeParts(
  file: MemoryFileFacts,
  release: string,
): { chapters: TrimFinding[]; sections: TrimFinding[] } {
  const advice = onDemandAdvice(file, release);
  const ofChapter = ({ heading, tokens, subsections }: Chapter) =>
    finding('memory', tokens, `That counts ${plural(subsections, 'section')} under it. ${advice}`, {
      file: file.name,
      heading,
    });
  const { title, chapters } = chaptersOf(file.sections);
  const largeChapters = chapters.filter(isLarge);
  // The text right under a chapter's heading has the chapter's name, and is counted there.
  const sections = file.sections
    .filter((section) => isLarge(section) && !largeChapters.some(({ heading }) => heading === section.name))
    .map(({ name, tokens }) => finding('memory', tokens, advice, { file: file.name, heading: name }));
  if (largeChapters.length + sections.length > 0) return { chapters: largeChapters.map(ofChapter), sections };

  const tokens = tokensIn(file.sections);
  const whole = `That is the whole file, in ${plural(file.sections.length, 'small section')}.`;
  const choice = file.owner === 'organisation' || file.isRule ? '' : ' Look for what few sessions need.';
  const ofFile = finding('memory', tokens, `${whole}${choice} ${advice}`, {
    file: file.name,
    heading: title?.heading,
  });
  return { chapters: tokens >= LARGE_FILE_TOKENS ? [ofFile] : [], sections };
}

function largestParts(files: MemoryFileFacts[], release: string): TrimFinding[] {
  const parts = files.map((file) => largeParts(file, release));
  return largestFirst([
    ...largestFirst(parts.flatMap(({ chapters }) => chapters)).slice(0, SHOWN_OF_A_KIND),
    ...largestFirst(parts.flatMap(({ sections }) => sections)).slice(0, SHOWN_OF_A_KIND),
  ]);
}

export function memoryFindings(files: MemoryFileFacts[], release: string): TrimFinding[] {
  const withGlobs = files.filter(hasIgnoredGlobs);
  const managed = files.filter(({ owner }) => owner === 'organisation');
  const others = files.filter((file) => !withGlobs.includes(file) && !managed.includes(file));
  return [
    ...largestFirst(withGlobs.map(globsFinding)),
    ...largestParts(others, release),
    // What the user cannot change takes no place from what they can.
    ...largestParts(managed, release).slice(0, 1),
  ];
}
