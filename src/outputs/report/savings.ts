// The words in which `scan`, `recap`, `unused` and the page give the judge's advice, or say why there is none.

import { plural, usd } from '../../base/numbers.js';
import type { AdvisedUnused, Unused } from '../../history/queries/unused.js';
import type { Coverage } from '../../model/coverage.js';
import { extensionTitle } from '../../model/extension.js';
import { NO_UNUSED } from './cannot-tell.js';

/** `escape` makes a name harmless where it is going. */
export function savingSentence(advised: AdvisedUnused, escape: (name: string) => string = String): string {
  const { project, tokens, monthly_usd, sessions } = advised.saving;
  const price = monthly_usd === null ? '' : `, ${usd(monthly_usd)} a month`;
  return (
    `${extensionTitle(advised, escape)}: ${plural(tokens, 'token')}${price}, ` +
    `never called in ${plural(sessions, 'session')} of ${escape(project)}.`
  );
}

export const tooEarlyToAdvise = (sessionsNeeded: number): string =>
  `It takes ${plural(sessionsNeeded, 'more session')} of one project to tell what is worth turning off.`;

export function whyNoSavings(coverage: Coverage, sessionsNeeded: number): string {
  if (coverage === 'none') return NO_UNUSED.none;
  if (sessionsNeeded > 0) return tooEarlyToAdvise(sessionsNeeded);
  return coverage === 'all'
    ? 'Nothing is both sure to be unused and large enough to be worth turning off.'
    : NO_UNUSED.some;
}

/** No setting hides a plugin's skill, but its own file can, so that way is given with the reason. */
export function whyNotAdvised({ kind, reason, why, turn_off, saves }: Unused): string {
  const canEditFile = kind === 'skill' && reason === 'no_lever' && saves;
  return canEditFile ? `${why ?? ''}; by hand, ${turn_off}` : (why ?? '');
}
