import { sum } from '../../base/sums.js';
import { NOT_RECORDED, type Component } from '../../model/boot.js';
import type { Message, MessagesRequest } from '../../wire/request.js';
import { unrecordedRow } from '../partial-boot.js';
import { newestMessages } from './prefix.js';

/** The lists of skills, agents and so on that belong to a boot, and that the client sent only with a later turn. */
export interface LateListings {
  messages: Message[];
  /** What the turn's newest messages added to the server's count, if the transcript has all of the user's part. */
  addedTokens?: number;
}

/** The components that late listings add to their boot. `estimate` gives the components of a request. */
export function lateListingComponents(
  request: MessagesRequest,
  { messages, addedTokens = 0 }: LateListings,
  estimate: (request: MessagesRequest) => Component[],
): Component[] {
  const componentsIn = (some: Message[]) =>
    estimate({ ...request, messages: some }).filter(({ origin }) => origin.startsWith('/messages'));
  const listed = componentsIn(messages).filter(({ category }) => category !== 'conversation');
  const unrecordedTokens =
    addedTokens - sum(componentsIn(newestMessages(request)).map((row) => row.estimated_tokens));
  // A remainder as large as the listings is hardly theirs.
  const isTheirs = unrecordedTokens > 0 && unrecordedTokens < sum(listed.map((row) => row.estimated_tokens));
  return isTheirs
    ? [...listed, unrecordedRow('unattributed', unrecordedTokens, `${NOT_RECORDED}, sent with the listings`)]
    : listed;
}
