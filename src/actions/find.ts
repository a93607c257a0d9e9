// Finds in the history what the user means, and tells why when there is nothing to find.
import { InputError } from '../base/errors.js';
import { transcriptFolders } from '../client/folders.js';
import type { Filter } from '../history/queries/filter.js';
import type { History } from '../history/queries/history.js';
import type { Boot } from '../model/boot.js';
import { MAIN_AGENT } from '../model/profile.js';
import { HOW_TO_GET_A_BOOT, noBootsMessage, noMatchMessage } from '../outputs/report/nothing-found.js';
import type { OpenedHistory } from './history.js';

/** The latest boot that passes the filter. One of a main agent comes first, and then one with a size of its own. */
export function latestBoot({ history, filter }: OpenedHistory): Boot | undefined {
  const ofMain = { ...filter, agent: filter.agent ?? MAIN_AGENT };
  return (
    history.lastSized(ofMain) ?? history.last(ofMain) ?? history.lastSized(filter) ?? history.last(filter)
  );
}

/** The boot that an id, or the start of one, names. If there is none, the error says "there is no `expected`". */
export function namedBoot(history: History, reference: string, expected = 'boot or session'): Boot {
  const boot = reference === '' ? undefined : history.find(reference);
  if (boot) return boot;
  const hint = history.last({})
    ? '"bootgauge list" shows the ids.'
    : `The history is empty. ${HOW_TO_GET_A_BOOT}`;
  throw new InputError(`there is no ${expected} "${reference}". ${hint}`);
}

/** Where to look for a session's text, when the user asks for it. */
export const transcriptPaths = (history: History): string[] => [
  ...history.scannedPaths(),
  ...transcriptFolders(),
];

/** The message suggests the projects of this many of the latest profiles. */
const SUGGESTED_PROFILES = 100;

/** For a history that has something, but nothing that passes the filter. */
export function whyNoMatch(history: History, filter: Filter): string {
  const projects = new Set(history.profiles({}, SUGGESTED_PROFILES).map(({ profile }) => profile.project));
  return noMatchMessage(filter, [...projects]);
}

export const whyNothing = (history: History, filter: Filter): string =>
  history.last({}) ? whyNoMatch(history, filter) : noBootsMessage(history.path);
