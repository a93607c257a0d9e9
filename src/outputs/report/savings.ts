// The words in which `scan`, `recap`, `unused` and the page give the judge's advice, or say why there is none.

import { plural, usd } from '../../base/numbers.js';
import type { AdvisedUnused, Unused } from '../../history/queries/unused.js';
import type { Coverage } from '../../model/coverage.js';
import { extensionTitle } from '../../model/extension.js';
import { comesWithClient } from '../../model/own-servers.js';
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

/**
 * Two ways to turn a thing off are hard to find, and so are given with the reason: the file of a plugin's skill, which
 * no setting hides, and the switch of a server that comes with the client.
 */
export function whyNotAdvised({ kind, name, reason, why, turn_off, saves }: Unused): string {
  const canEditFile = kind === 'skill' && reason === 'no_lever' && saves;
  const isOwnServer = kind === 'mcp_server' && comesWithClient(name);
  const canSwitchOff = isOwnServer && (reason === 'too_few_sessions' || reason === 'small');
  return canEditFile || canSwitchOff ? `${why ?? ''}; by hand, ${turn_off}` : (why ?? '');
}
