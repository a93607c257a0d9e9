import type { SentRequest } from '../../analysis/sessions/sent-request.js';
import { bootLength } from '../../analysis/split/split.js';
import { fieldsOf, isObject } from '../../base/json.js';
import type { Fidelity } from '../../model/boot.js';
import type { Block, Message } from '../../wire/request.js';
import { addLink, beginsElsewhere, holdsResult, withoutAbandoned, type ParentLinks } from './chain.js';
import type { KeptMessages } from './compaction.js';
import { createLateListingFinder, type LateListingFinder } from './late-listings.js';
import { messagesOf, snapshotOf } from './rebuild.js';
import { timeOfLine, type TranscriptLine, type RecordFields } from './records.js';
import { startsWith, type RecordedRequest, type RequestLog, type RequestShape } from './requests.js';
import { hidesConversation } from './unrecorded.js';

// Works out what each request of a conversation held. Some releases of the client record their requests, and
// those are read exactly. For the others, a request is rebuilt from the lines before its reply and from a
// snapshot, which is the client's record of its system prompt and tools.

/** The lines that came between two replies, and so went into the request for the second. */
export interface RequestInputs {
  lines: RecordFields[];
  bytes: number;
  /** The last of these lines. Its time is close to the time of the request. */
  last?: TranscriptLine;
  /** Whether they show that the conversation began earlier, as a tool's result does. */
  isMidConversation: boolean;
  /** Whether they are the first of their file, and descend from a line that is not in it. */
  isCutOff: boolean;
}

/**
 * A request, as far as the transcript tells it. A turn holds only the boot's messages and the newest ones.
 */
export interface RequestContent extends Pick<SentRequest, 'isRewritten' | 'hidesConversation'> {
  kind: 'boot' | 'turn';
  fidelity: Fidelity;
  shape: RequestShape;
  messages: Message[];
  /** The listings among a turn's messages that belong to its boot. */
  lateListings?: Message[];
}

/** One agent's conversation, from its start or a compaction to the next compaction. */
export interface TranscriptConversation {
  /** Takes a line that is no reply of a model. */
  take(line: TranscriptLine): void;
  /** Hands over the lines that went into the request for a new reply, of which this is the first line. */
  drain(reply: RecordFields): RequestInputs;
  /** `previous` holds the tool calls of the reply before. It is undefined for the first request. */
  contentOf(
    inputs: RequestInputs,
    recorded: RecordedRequest | undefined,
    previous: Block[] | undefined,
  ): RequestContent;
  /** Whether a snapshot has tools in a form that we do not know. */
  hasUnknownSnapshot(): boolean;
}

/** No request holds more than this. The limits bound the memory that a file with no replies takes. */
const MAX_INPUT_BYTES = 32 * 2 ** 20;
const MAX_INPUT_LINES = 1000;
const MAX_LINKS = 2000;
/** A first request has a user's message and perhaps a system message; a few more allow for new layouts. */
const MAX_BOOT_MESSAGES = 4;

const noInputs = (): RequestInputs => ({ lines: [], bytes: 0, isMidConversation: false, isCutOff: false });

const isInput = ({ type, fields }: TranscriptLine) =>
  type === 'user' || type === 'attachment' || (type === 'system' && fields?.subtype === 'local_command');

/** `kept` is given after a compaction. */
export function createConversation(log: RequestLog, kept?: KeptMessages): TranscriptConversation {
  let inputs = noInputs();
  const links: ParentLinks = new Map();
  let hasReplied = false;
  let findLateListings: LateListingFinder | undefined;
  let snapshot: TranscriptLine | undefined;
  let hasSystemTurns = false;
  /** The boot as the latest request had it. */
  let boot: Omit<RequestContent, 'kind'> = { fidelity: 'partial', shape: {}, messages: [] };
  let bootHashes: string[] = [];
  let lastHashes: string[] = [];
  /** Whether the client recorded its own text as it was sent, in the field `rendered`. */
  let canRebuild = false;
  let appliedSnapshot: TranscriptLine | undefined;

  /** The tools of a request are written after its reply, and only when they have changed. */
  function takeSnapshot(line: TranscriptLine): void {
    if (!snapshot || line.bytes.includes('"tools":')) snapshot = line;
  }

  function rebuiltBoot({ lines }: RequestInputs): typeof boot {
    const prompt = snapshot && snapshotOf(snapshot);
    const shape = prompt?.shape ?? {};
    hasSystemTurns = prompt?.hasSystemTurns ?? false;
    appliedSnapshot = snapshot;
    canRebuild = lines.some(({ rendered }) => Array.isArray(rendered));
    const keptMessages = kept?.messages() ?? [];
    const summaries = keptMessages.length > 0 ? lines.filter((line) => line.isCompactSummary === true) : [];
    const otherLines = lines.filter((line) => !summaries.includes(line));
    const before = summaries.length > 0 ? messagesOf(summaries, false) : [];
    return {
      fidelity: canRebuild && shape.tools ? 'rebuilt' : 'partial',
      shape,
      messages: [...before, ...keptMessages, ...messagesOf(otherLines, hasSystemTurns)],
    };
  }

  function followSnapshot(): void {
    if (!canRebuild || !snapshot || snapshot === appliedSnapshot) return;
    appliedSnapshot = snapshot;
    const shape = snapshotOf(snapshot)?.shape;
    if (shape?.tools) boot = { ...boot, fidelity: 'rebuilt', shape };
  }

  /** A snapshot has no deferred schemas. Those that a search has loaded come in an attachment. */
  function loadDeferred({ lines }: RequestInputs): void {
    for (const { attachment } of lines) {
      const { type, entries } = fieldsOf(attachment);
      if (type !== 'deferred_tools_record' || !Array.isArray(entries) || !boot.shape.tools) continue;
      const loaded = entries.filter(isObject).filter((tool) => tool.defer_loading === true);
      const names = new Set(loaded.map(({ name }) => name));
      const tools = boot.shape.tools.filter(({ name }) => !names.has(name)).concat(loaded);
      boot = { ...boot, shape: { system: boot.shape.system, tools } };
    }
  }

  /** Takes the boot from a recorded request. Returns false if the boot's messages are not on record. */
  function followRecord(recorded: RecordedRequest, isFirst: boolean): boolean {
    const { shape, hashes } = recorded;
    if (bootHashes.length > 0 && startsWith(hashes, bootHashes)) {
      boot = { fidelity: 'exact', shape, messages: boot.messages };
      return true;
    }
    const leading = log.leadingMessages(recorded);
    const messages = leading.slice(0, bootLength({ model: '', ...shape, messages: leading }));
    const isCutShort = isFirst && messages.length === leading.length && leading.length < hashes.length;
    if (messages.length === 0 || isCutShort) return false;
    boot = { fidelity: 'exact', shape, messages };
    bootHashes = hashes.slice(0, messages.length);
    hasSystemTurns = messages.some(({ role }) => role === 'system');
    return true;
  }

  function contentOf(
    requestInputs: RequestInputs,
    recorded: RecordedRequest | undefined,
    previous: Block[] | undefined,
  ): RequestContent {
    const hashes = recorded?.hashes ?? [];
    const beganEarlier = recorded ? hashes.length > MAX_BOOT_MESSAGES : requestInputs.isCutOff;
    const isInherited = requestInputs.isMidConversation || (!kept && beganEarlier);
    const isFirst = !previous && !isInherited;
    const isExact = recorded !== undefined && followRecord(recorded, isFirst);
    if (!isExact && !previous) boot = rebuiltBoot(isFirst ? requestInputs : noInputs());
    else if (!isExact) followSnapshot();

    const isRewritten = isExact && !startsWith(hashes, lastHashes);
    lastHashes = hashes;
    if (!isExact) loadDeferred(requestInputs);
    const { fidelity, shape, messages } = boot;
    if (isExact ? hashes.length === bootHashes.length : isFirst) {
      findLateListings = createLateListingFinder(requestInputs.lines);
      const isHiding = fidelity === 'partial' && hidesConversation(requestInputs.lines);
      return { kind: 'boot', fidelity, shape, messages, hidesConversation: isHiding };
    }
    const listings = findLateListings?.(requestInputs.lines) ?? [];
    const lateListings = listings.length > 0 ? messagesOf(listings, hasSystemTurns) : undefined;
    const newest = messagesOf(requestInputs.lines, hasSystemTurns);
    const reply = { role: 'assistant', content: previous ?? [] };
    return {
      kind: 'turn',
      fidelity,
      shape,
      messages: messages.concat(reply, newest),
      isRewritten,
      lateListings,
    };
  }

  return {
    take(line) {
      const { type, fields, bytes } = line;
      // Searching a long line for its uuid takes time, which is worth it only where a boot depends on it.
      if ((fields ?? !hasReplied) && links.size < MAX_LINKS) addLink(links, line);
      if (type === 'prompt_snapshot') takeSnapshot(line);
      else if (type === 'fork-context-ref') inputs.isMidConversation = true;
      else if (isInput(line)) {
        inputs.last = line;
        inputs.isMidConversation ||= !fields;
        if (!fields || inputs.lines.length >= MAX_INPUT_LINES) return;
        inputs.bytes += bytes.length;
        if (inputs.bytes < MAX_INPUT_BYTES) inputs.lines.push(fields);
      }
    },
    drain(reply) {
      const drained = inputs;
      drained.lines = withoutAbandoned(drained.lines, reply, links);
      drained.isMidConversation ||= drained.lines.some(holdsResult);
      drained.isCutOff = !hasReplied && beginsElsewhere(drained.lines, reply, links);
      hasReplied = true;
      links.clear();
      inputs = noInputs();
      return drained;
    },
    contentOf,
    hasUnknownSnapshot: () =>
      snapshot !== undefined && snapshot.bytes.includes('"tools":') && !boot.shape.tools,
  };
}

/**
 * When a request was sent. Where the client does not record that, the time of the last line before it serves.
 */
export const requestTimeOf = (
  { last }: RequestInputs,
  recorded: RecordedRequest | undefined,
): number | undefined => recorded?.timeMs ?? (last && timeOfLine(last));
