/** The commands that run from bundled.ts. */
export const HISTORY_COMMANDS = [
  'scan',
  'list',
  'show',
  'diff',
  'stats',
  'unused',
  'recap',
  'cache',
  'session',
];
