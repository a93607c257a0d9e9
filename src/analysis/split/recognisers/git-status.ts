import { environmentAt } from '../cut.js';
import { paragraphEnd } from '../lines.js';
import type { Recogniser } from '../recogniser.js';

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
