import { count, plural } from '../../base/numbers.js';
import type { Turn } from '../../model/turn.js';

/** Says what a row that sums side calls is, on the terminal and on the page. */
export const sideCallsNote = ({ profile, input_tokens, output_tokens, web_searches }: Turn): string =>
  `side calls to ${profile.model}, from Claude Code's own total: ` +
  `${count(input_tokens)} plain input and ${count(output_tokens)} output tokens` +
  (web_searches ? `, and ${plural(web_searches, 'web search fee')}` : '');
