import type { SentRequest } from '../../analysis/sessions/attribution.js';
import { bootLength } from '../../analysis/split/split.js';
import { fieldsOf, isObject } from '../../base/json.js';
import type { Fidelity } from '../../model/boot.js';
import type { Block, Message } from '../../wire/request.js';
import type { Kept } from './compaction.js';
import { messagesOf, snapshotOf } from './rebuild.js';
import { blocksIn, timeOf, type TranscriptLine, type Fields } from './records.js';
import { startsWith, type Recorded, type RequestLog, type Shape } from './requests.js';

/** The lines that came between two replies, and so went into the request for the second. */
export interface Inputs {
  lines: Fields[];
  bytes: number;
  /** The last of them, whose time is about the request's. */
  last?: TranscriptLine;
  /** Whether they show that the conversation began earlier, as a tool's result does. */
  isLater: boolean;
}

/** A request as well as its transcript can give it. A turn has only its boot's messages and the newest. */
export interface Content extends Pick<SentRequest, 'isRewritten'> {
  kind: 'boot' | 'turn';
  fidelity: Fidelity;
  shape: Shape;
  messages: Message[];
}

/** One agent's conversation, from its start or a compaction to the next compaction. */
export interface Conversation {
  /** Takes a line that is no reply. */
  take(entry: TranscriptLine): void;
  /** Hands over the lines since the last reply, as a new one begins. */
  drain(): Inputs;
  /** `previous` has the calls of the reply before. It is undefined for the first. */
  contentOf(inputs: Inputs, recorded: Recorded | undefined, previous: Block[] | undefined): Content;
  /** Whether a snapshot has tools in a form that we do not know. */
  hasUnknownSnapshot(): boolean;
}

/** As much as a request can hold. These bound the memory that a file with no replies takes. */
const MAX_INPUT_BYTES = 32 * 2 ** 20;
const MAX_INPUT_LINES = 1000;
/** A first request has a user's message and perhaps a system message; a few more allow for new layouts. */
const MAX_BOOT_MESSAGES = 4;

const noInputs = (): Inputs => ({ lines: [], bytes: 0, isLater: false });

const isInput = ({ type, fields }: TranscriptLine) =>
  type === 'user' || type === 'attachment' || (type === 'system' && fields?.subtype === 'local_command');

const holdsResult = (fields: Fields) =>
  blocksIn(fieldsOf(fields.message).content).some(({ type }) => type === 'tool_result');

/** `kept` is given after a compaction. */
export function createConversation(log: RequestLog, kept?: Kept): Conversation {
  let inputs = noInputs();
  let snapshot: TranscriptLine | undefined;
  let hasSystemTurns = false;
  /** The boot as the latest request had it. */
  let boot: Omit<Content, 'kind'> = { fidelity: 'partial', shape: {}, messages: [] };
  let bootHashes: string[] = [];
  let lastHashes: string[] = [];
  let canRebuild = false;
  let shapedBy: TranscriptLine | undefined;

  /** The tools of a request are written after its reply, and only when they have changed. */
  function takeSnapshot(entry: TranscriptLine): void {
    if (!snapshot || entry.bytes.includes('"tools":')) snapshot = entry;
  }

  function rebuiltBoot({ lines }: Inputs): typeof boot {
    const { shape = {}, hasSystemTurns: joins = false } = (snapshot && snapshotOf(snapshot)) ?? {};
    [hasSystemTurns, shapedBy] = [joins, snapshot];
    canRebuild = lines.some(({ rendered }) => Array.isArray(rendered));
    const keptMessages = kept?.messages() ?? [];
    const summaries = keptMessages.length > 0 ? lines.filter((line) => line.isCompactSummary === true) : [];
    const rest = lines.filter((line) => !summaries.includes(line));
    const before = summaries.length > 0 ? messagesOf(summaries, false) : [];
    return {
      fidelity: canRebuild && shape.tools ? 'rebuilt' : 'partial',
      shape,
      messages: [...before, ...keptMessages, ...messagesOf(rest, hasSystemTurns)],
    };
  }

  function followSnapshot(): void {
    if (!canRebuild || !snapshot || snapshot === shapedBy) return;
    shapedBy = snapshot;
    const shape = snapshotOf(snapshot)?.shape;
    if (shape?.tools) boot = { ...boot, fidelity: 'rebuilt', shape };
  }

  /** A snapshot has no deferred schemas. Those that a search has loaded come in an attachment. */
  function loadDeferred({ lines }: Inputs): void {
    for (const { attachment } of lines) {
      const { type, entries } = fieldsOf(attachment);
      if (type !== 'deferred_tools_record' || !Array.isArray(entries) || !boot.shape.tools) continue;
      const loaded = entries.filter(isObject).filter((tool) => tool.defer_loading === true);
      const names = new Set(loaded.map(({ name }) => name));
      const tools = boot.shape.tools.filter(({ name }) => !names.has(name)).concat(loaded);
      boot = { ...boot, shape: { system: boot.shape.system, tools } };
    }
  }

  /** False if the messages of its boot are not on record. */
  function followRecord(recorded: Recorded, isFirst: boolean): boolean {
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

  function contentOf(given: Inputs, recorded: Recorded | undefined, previous: Block[] | undefined): Content {
    const hashes = recorded?.hashes ?? [];
    const isInherited = given.isLater || (!kept && hashes.length > MAX_BOOT_MESSAGES);
    const isFirst = !previous && !isInherited;
    const isExact = recorded !== undefined && followRecord(recorded, isFirst);
    if (!isExact && !previous) boot = rebuiltBoot(isFirst ? given : noInputs());
    else if (!isExact) followSnapshot();

    const isRewritten = isExact && !startsWith(hashes, lastHashes);
    lastHashes = hashes;
    if (!isExact) loadDeferred(given);
    const { fidelity, shape, messages } = boot;
    if (isExact ? hashes.length === bootHashes.length : isFirst)
      return { kind: 'boot', fidelity, shape, messages };
    const newest = messagesOf(given.lines, hasSystemTurns);
    const reply = { role: 'assistant', content: previous ?? [] };
    return { kind: 'turn', fidelity, shape, messages: messages.concat(reply, newest), isRewritten };
  }

  return {
    take(entry) {
      const { type, fields, bytes } = entry;
      if (type === 'prompt_snapshot') takeSnapshot(entry);
      else if (type === 'fork-context-ref') inputs.isLater = true;
      else if (isInput(entry)) {
        inputs.last = entry;
        inputs.isLater ||= !fields || holdsResult(fields);
        if (!fields || inputs.lines.length >= MAX_INPUT_LINES) return;
        if ((inputs.bytes += bytes.length) < MAX_INPUT_BYTES) inputs.lines.push(fields);
      }
    },
    drain() {
      const drained = inputs;
      inputs = noInputs();
      return drained;
    },
    contentOf,
    hasUnknownSnapshot: () =>
      snapshot !== undefined && snapshot.bytes.includes('"tools":') && !boot.shape.tools,
  };
}

/** Only the releases that keep requests say when one was sent. */
export const sentAt = ({ last }: Inputs, recorded: Recorded | undefined): number | undefined =>
  recorded?.timeMs ?? (last && timeOf(last));
