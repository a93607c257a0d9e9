import { coreKey } from '../../../model/names.js';
import { environmentAt } from '../cut.js';
import { lineEnd, matchesOf, paragraphEnd } from '../lines.js';
import type { Recogniser } from '../recogniser.js';
import type { Row } from '../row.js';

// Recognises what the client says about its surroundings: the working directory, the model, the date and
// git's status.

export const WORKING_DIRECTORY = 'working directory';
const PATH_LINE = /^ {0,8}(?:- )?(?:(?:Primary w|W|Current w)orking directory|CWD): (.{1,4096})$/m;

/** Lines of this part that have a row of their own, because other releases send them elsewhere. */
const OTHER_ROWS = [
  {
    pattern: /^(?: *- )?(?:You are powered by the model|Assistant knowledge cutoff)/,
    key: coreKey('environment', 'model'),
  },
  { pattern: /^ {0,8}(?:- )?Today\W?s date\b/, key: coreKey('environment', 'date') },
  {
    pattern: /^ *- (?:The most recent Claude|Claude Code is available|Fast mode for)/,
    key: coreKey('system_prompt', 'Environment'),
  },
];

/** The working directory and the facts about the machine, as a list or in `<env>` tags. */
export const environment: Recogniser = {
  kind: WORKING_DIRECTORY,
  opens:
    /^(?:(?:# Environment\n+)?(?:You have been invoked in the following environment|Here is (?:some )?useful information about the environment)|# Environment(?=\n+(?: *- )?(?:Primary w|W)orking directory: ))/my,
  read(text) {
    const close = text.indexOf('</env>');
    const end = close < 0 ? paragraphEnd(text, Math.max(text.search(PATH_LINE), 0)) : lineEnd(text, close);
    const lines = matchesOf(text.slice(0, end), /^.+/gm).map(({ index, 0: line }) => ({
      at: index,
      key:
        OTHER_ROWS.find(({ pattern }) => pattern.test(line))?.key ??
        coreKey('environment', WORKING_DIRECTORY),
    }));
    return { cuts: lines.filter(({ key }, index) => key.name !== lines[index - 1]?.key.name), end };
  },
};

export const model: Recogniser = {
  kind: 'model',
  opens: /^(?:You are powered by the model|Assistant knowledge cutoff is) /my,
  read: (text) => ({ cuts: [environmentAt(0, 'model')], end: lineEnd(text, 0) }),
};

/** Releases spell the apostrophe in four ways, and the date with dashes or slashes. */
export const date: Recogniser = {
  kind: 'date',
  opens:
    /^(?:# currentDate\n|The date has changed\. )?Today\W?s date is (?:now )?(?:\d[\d/-]{7,9}\b|(?:\w+,? ){1,3}\d{4}\.?$)/my,
  read: (text) => ({ cuts: [environmentAt(0, 'date')], end: lineEnd(text, text.indexOf('Today')) }),
};

/** What the environment's rows say. `root` is the repository's, which only OpenCode gives. */
export function environmentOf(rows: Row[]) {
  const all = rows.filter(({ category, name }) => category === 'environment' && name === WORKING_DIRECTORY);
  // The client named pi gives its directory in these forms. A user may add such a line to Claude Code's
  // system prompt, so Claude Code's own form comes first.
  const row = all.find((each) => !/^(?:Current|CWD|<cwd>)/.test(each.text)) ?? all[0];
  const text = row?.text ?? '';
  return {
    workingDirectory: (PATH_LINE.exec(text) ?? /^<cwd>\n(.{1,4096})$/m.exec(text))?.[1]?.trim(),
    root: /^ {0,8}Workspace root folder: (.{2,4096})$/m.exec(text)?.[1]?.trim(),
    isWorktree: text.includes('This is a git worktree'),
    isOutsideGit: /Is (?:a git repository|directory a git repo): (?:false|no)\b/i.test(text),
  };
}

/** Several paragraphs, of which the recent commits are the last. */
export const gitStatus: Recogniser = {
  kind: 'git status',
  opens: /^(?:gitStatus: |# gitStatus\n)This is the git status/my,
  read(text) {
    const commits = text.indexOf('\nRecent commits:');
    return {
      cuts: [environmentAt(0, 'git status')],
      end: commits < 0 ? undefined : paragraphEnd(text, commits),
    };
  },
};
