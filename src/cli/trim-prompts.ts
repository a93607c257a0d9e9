// The two questions of `trim --apply`. They go to standard error, since standard output is the report's.

import { confirm, groupMultiselect, isCancel } from '@clack/prompts';
import type { Offer, Plan } from '../actions/trim/plan.js';
import { plural } from '../base/numbers.js';
import { printable } from '../base/text.js';
import type { EditPreview } from '../model/trim-report.js';
import { offerTitle } from '../outputs/report/trim.js';

/** Gives no offers if the user cancels. */
export async function pickOffers({ changes, switches, estimates }: Plan, ticked: Offer[]): Promise<Offer[]> {
  const groups = Object.entries({
    'Never called': changes,
    'Change how Claude works': switches,
    'Estimates, not measured': estimates,
  }).filter(([, offers]) => offers.length > 0);
  if (groups.length === 0) return [];

  const optionOf = (offer: Offer) => ({
    value: offer,
    label: printable(`${offerTitle(offer)}, ${plural(offer.tokens, 'token')}`),
    hint: `gives up ${offer.givesUp}`,
  });
  const picked = await groupMultiselect({
    message: 'Which changes do you want?',
    options: Object.fromEntries(groups.map(([title, offers]) => [title, offers.map(optionOf)])),
    initialValues: ticked,
    required: false,
    output: process.stderr,
  });
  return isCancel(picked) ? [] : picked;
}

export async function confirmEdit({ path, savedTokens }: EditPreview): Promise<boolean> {
  const answer = await confirm({
    message: printable(`Write this to ${path}, to save ${plural(savedTokens, 'token')} a boot?`),
    initialValue: false,
    output: process.stderr,
  });
  return answer === true;
}
