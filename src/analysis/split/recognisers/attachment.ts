import { coreKey } from '../../../model/names.js';
import type { Recogniser } from '../recogniser.js';

const OPENINGS = [
  /Called the \w{1,60} tool with the following input/,
  /Result of calling the \w{1,60} tool/,
  /The user (?:opened the file|selected the lines|included the keyword|has expressed a desire to invoke) /,
  /<ide_(?:opened_file|selection|diagnostics)>/,
  /<mcp-resource /,
  /Note: .{1,1000} (?:was read before the last conversation|was too large and has been truncated|was modified)/,
  /The following skills were invoked (?:in|EARLIER in) this session/,
  /A plan file exists from plan mode/,
];

/** What the client adds because of this prompt or this conversation, such as an @-mentioned file. */
export const attachment: Recogniser = {
  kind: 'conversation',
  opens: new RegExp(`^(?:${OPENINGS.map(({ source }) => source).join('|')})`, 'my'),
  holds: 'documents',
  repeats: true,
  read: () => ({ cuts: [{ at: 0, key: coreKey('conversation', 'attachment') }] }),
};
