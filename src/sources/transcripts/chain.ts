import { fieldsOf, stringOf } from '../../base/json.js';
import { blocksIn, peekString, type RecordFields, type TranscriptLine } from './records.js';

// Each line of a transcript names its parent, and a reply's chain is its ancestors. Not all that was written before
// a reply was sent: a prompt that the user cancelled and typed again stays in the file, on a branch of its own.
// Nor is all that was sent on the chain: a hook's output, or the result of a parallel call, may hang beside it.

/** The parent of each line since the last reply, by uuid. It is null for a line that begins a conversation. */
export type ParentLinks = Map<string, string | null>;

const HEAD_BYTES = 400;

export function addLink(links: ParentLinks, { fields, bytes }: TranscriptLine): void {
  const uuid = fields ? stringOf(fields.uuid) : peekString(bytes, 'uuid');
  const parent = fields
    ? stringOf(fields.parentUuid)
    : peekString(bytes.subarray(0, HEAD_BYTES), 'parentUuid');
  if (uuid !== undefined) links.set(uuid, parent ?? null);
}

export const holdsResult = (line: RecordFields): boolean =>
  blocksIn(fieldsOf(line.message).content).some(({ type }) => type === 'tool_result');

/** Whether the user wrote this line, as a prompt or a command. */
export const isPrompt = (line: RecordFields): boolean =>
  line.type === 'user' && line.isMeta !== true && line.isCompactSummary !== true && !holdsResult(line);

interface Ancestry {
  uuids: Set<unknown>;
  /** The first ancestor that the links do not have, or null if they reach the start of a conversation. */
  end: string | null;
}

function ancestryOf({ parentUuid }: RecordFields, links: ParentLinks): Ancestry {
  const uuids = new Set<unknown>();
  let end = stringOf(parentUuid) ?? null;
  while (end !== null && links.has(end) && !uuids.has(end)) {
    uuids.add(end);
    end = links.get(end) ?? null;
  }
  return { uuids, end };
}

/** Leaves out the prompts that a reply does not descend from, with all that hangs from them. */
export function withoutAbandoned(
  lines: RecordFields[],
  reply: RecordFields,
  links: ParentLinks,
): RecordFields[] {
  if (lines.length < 2 || !lines.some(isPrompt)) return lines;
  const chain = ancestryOf(reply, links);
  // With no prompt on the chain, none was typed again, and the one beside the chain is what the reply answers.
  if (!lines.some((line) => isPrompt(line) && chain.uuids.has(line.uuid))) return lines;
  const abandoned = new Set<unknown>();
  for (const line of lines) {
    if (line.type !== 'user' || !links.has(stringOf(line.uuid) ?? '') || chain.uuids.has(line.uuid)) continue;
    const { end } = ancestryOf(line, links);
    // Where a link is missing from the chain, a prompt that seems to be off it may well be on it.
    const isCancelled = isPrompt(line) && (chain.end === null || chain.end === end);
    // The client can write the last lines of one conversation into the file of the next.
    const isLeftOver = chain.end === null && end !== null && holdsResult(line);
    if (isCancelled || isLeftOver) abandoned.add(line.uuid);
  }
  // A parent is written before its children.
  for (const [uuid, parent] of links) if (abandoned.has(parent)) abandoned.add(uuid);
  return lines.filter(({ uuid }) => !abandoned.has(uuid));
}

/** Whether the first reply of a file descends from a line that is not in the file, and no prompt begins one anew. */
export function beginsElsewhere(lines: RecordFields[], reply: RecordFields, links: ParentLinks): boolean {
  const isOpening = (line: RecordFields) =>
    line.isCompactSummary === true || (line.type === 'user' && ancestryOf(line, links).end === null);
  return ancestryOf(reply, links).end !== null && !lines.some(isOpening);
}
