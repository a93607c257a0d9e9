// The two questions of `trim --apply`. They go to standard error, since standard output is the report's.

import { confirm, groupMultiselect, isCancel } from '@clack/prompts';
import type { Offer, Plan } from '../actions/trim/plan.js';
import { plural } from '../base/numbers.js';
import { printable } from '../base/text.js';
import type { EditPreview } from '../model/trim-report.js';
import { OFFER_HEADINGS, offerTitle } from '../outputs/report/offers.js';

/** Gives no offers if the user cancels. Without `showsAll`, a switch is listed only if it is ticked. */
export async function pickOffers(plan: Plan, ticked: Offer[], showsAll: boolean): Promise<Offer[]> {
  const groups = Object.entries({
    [OFFER_HEADINGS.user]: plan.changes.filter(({ owner }) => owner === 'user'),
    [OFFER_HEADINGS.client]: plan.changes.filter(({ owner }) => owner === 'client'),
    [OFFER_HEADINGS.estimates]: plan.estimates,
    [OFFER_HEADINGS.doubtful]: plan.doubtful,
    [OFFER_HEADINGS.switches]: plan.switches.filter((offer) => showsAll || ticked.includes(offer)),
  }).filter(([, offers]) => offers.length > 0);
  if (groups.length === 0) return [];

  const optionOf = (offer: Offer) => ({
    value: offer,
    label: printable(`${offerTitle(offer)}, ${plural(offer.tokens, 'token')}`),
    // The report above has each loss. Here the sentences would treble the lines, since every ticked row shows its hint.
    hint: offer.doubt === null ? undefined : printable(offer.doubt),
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
