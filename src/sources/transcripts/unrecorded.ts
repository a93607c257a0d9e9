import { fieldsOf, stringOf } from '../../base/json.js';
import { blocksIn, type RecordFields } from './records.js';

// Older releases of the client send files that they do not write to the transcript: those that a prompt mentions
// with an @, and those that they attach again after a compaction. The server's count includes them all the same.

/** `@notes.md`, `@src/`, `@a.ts#L3-9`, `@"my notes"` or `@server:scheme://resource`, but not `@name` or `@scope/package`. */
const FILE_MENTION =
  /(?:^|\s|<command-args>)@(?:"[^"\n]{1,300}"|[\w-]{1,100}:\w{1,30}:\/\/|[^\s:@]{0,300}(?:\.[A-Za-z]\w{0,9}|\/|[A-Z][a-z]{1,12}file|README|LICENSE)(?:#L[\d-]{1,20})?[.,;:!?)]{0,3}(?:\s|$|<\/))/;
const COMMAND_OUTPUT = /^\s*<(?:local-command|bash)-(?:std|input)/;
const PASTED_IMAGE = /\[Image #\d+\]/;

const FILE_ATTACHMENTS = new Set<unknown>(['file', 'directory', 'already_read_file', 'mcp_resource']);
/** A release that writes only these does not yet write the files. */
const EARLIEST_ATTACHMENTS = new Set<unknown>([
  'deferred_tools_delta',
  'mcp_instructions_delta',
  'hook_additional_context',
]);

/** Whether a boot that was made of these lines had conversation in it that they do not show. */
export function hidesConversation(lines: RecordFields[]): boolean {
  const attachments = lines
    .filter(({ type }) => type === 'attachment')
    .map((line) => fieldsOf(line.attachment).type);
  if (lines.some(({ isCompactSummary }) => isCompactSummary === true))
    return attachments.every((type) => EARLIEST_ATTACHMENTS.has(type));

  const blocks = lines.flatMap(({ message }) => blocksIn(fieldsOf(message).content));
  const texts = blocks.map(({ text }) => stringOf(text) ?? '').filter((text) => !COMMAND_OUTPUT.test(text));
  const lacksFile = !attachments.some((type) => FILE_ATTACHMENTS.has(type));
  const lacksImage = !blocks.some(({ type }) => type === 'image');
  return texts.some(
    (text) => (lacksFile && FILE_MENTION.test(text)) || (lacksImage && PASTED_IMAGE.test(text)),
  );
}
