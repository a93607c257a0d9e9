import { coreKey } from '../../../model/names.js';
import type { Recogniser } from '../recogniser.js';

const OPENINGS = [
  /Called the \w{1,60} tool with the following input/,
  /Result of calling the \w{1,60} tool/,
  /The user (?:opened the file|selected the lines|has expressed a desire to invoke) /,
  /<ide_(?:opened_file|selection|diagnostics)>/,
  /<mcp-resource |Full contents of resource:$|Do NOT read this resource again/,
  /Note: .{1,1000} (?:was read before the last conversation|was too large and has been truncated|was modified|changed on disk since)/,
  /The following skills were invoked (?:in|EARLIER in) this session/,
  /A plan file exists from plan mode/,
  /The user (?:@-mentioned |selected the following \d|included the keyword)/,
  /The user's message starts with (?:a|the) slash command/,
  /The (?:\d+ )?attached images?(?:, in display order,)? (?:is|are) also saved at /,
  /PDF file: .{1,1000} \((?:page count unknown|\d+ pages), /,
  /Retrieved for possible relevance /,
  /This is a side question from the user/,
  /\[SYSTEM NOTIFICATION - NOT USER INPUT\]|Task \w{1,40} \(type: \w{1,40}\) \(status: /,
  /Directory-scoped variants of the /,
];

/** What the client adds because of this prompt or this conversation, such as an @-mentioned file. */
export const attachment: Recogniser = {
  kind: 'conversation',
  opens: new RegExp(`^(?:${OPENINGS.map(({ source }) => source).join('|')})`, 'my'),
  holds: 'documents',
  repeats: true,
  isUntagged: true,
  read: () => ({ cuts: [{ at: 0, key: coreKey('conversation', 'attachment') }] }),
};
