import { hash } from 'node:crypto';
import type { SentRequest } from '../../analysis/sessions/attribution.js';
import type { Observer, ReplyObserver } from '../../analysis/sessions/observer.js';
import { Refusal } from '../../base/errors.js';
import { stringOf } from '../../base/json.js';
import { createRecent } from '../../base/recent.js';
import type { Usage } from '../../model/usage.js';
import type { Block } from '../../wire/request.js';
import { createCompactions, type Compactions } from './compaction.js';
import { createConversation, sentAt, type Conversation, type Inputs } from './conversation.js';
import type { Notice } from './notices.js';
import { createBranches, inOrder } from './order.js';
import type { TranscriptOrigin } from './origin.js';
import { entryOf, timeOf, UNNAMED_AGENT, type TranscriptLine, type Fields } from './records.js';
import { callsOf, continues, extend, isFromModel, replyOf, usageOf, type Reply } from './reply.js';
import { createRequestLog, type Recorded } from './requests.js';
import { createSender, systemOf, type Sender } from './sender.js';

/** Turns the lines of one file into the requests and replies that the proxy would have seen. */
export interface Transcript {
  take(bytes: Buffer): void;
  /** Reports the replies that are still open. Should one get more lines, it is reported again, whole. */
  settle(): void;
}

interface Exchange {
  reply: Reply;
  inputs: Inputs;
  recorded: Recorded | undefined;
  timeMs: number;
  /** The calls of the conversation's reply before this one. */
  previous: Block[] | undefined;
  /** The reply that it follows, if that is not the one before it. */
  follows: string | undefined;
  /** Set once it has been reported. */
  reported?: { observer: ReplyObserver; calls: number; awaitsTools: boolean };
  isChanged: boolean;
}

/** One agent of the file. */
interface Thread {
  sender: Sender;
  conversation: Conversation;
  /** The latest exchanges of the conversation, newest first. */
  exchanges: Exchange[];
  isAfterReply: boolean;
  compactions: Compactions;
  branches: ReturnType<typeof createBranches>;
}

const MAX_THREADS = 8;
const OPEN_EXCHANGES = 4;
const REMEMBERED_LINES = 20_000;

/** The same in a fork's copy and at every scan. Unlike a message's id, no gateway can repeat it. */
const keyOf = ({ reply, timeMs }: Exchange) => stringOf(reply.line.uuid) ?? `${reply.id ?? ''} ${timeMs}`;

export function createTranscript(
  observer: Pick<Observer, 'begin'>,
  owner: TranscriptOrigin,
  notice: (what: Notice) => void,
): Transcript {
  const log = createRequestLog();
  const threads = createRecent<Thread>(MAX_THREADS);
  /** A resumed session can have some of its lines twice. */
  const takenLines = new Set<unknown>();
  let mainAgent: string | undefined;

  // No object is spread on this path: on Node 20 each would cost microseconds, for every turn.
  function sentOf({ conversation, sender }: Thread, exchange: Exchange, usage: Usage | null): SentRequest {
    const { reply, inputs, recorded, previous, follows, timeMs } = exchange;
    const { kind, fidelity, shape, messages, isRewritten } = conversation.contentOf(
      inputs,
      recorded,
      previous,
    );
    const { model, metadata, headers, workingDirectory, cacheTtl } = sender.termsOf(reply, recorded, usage);
    // A partial boot is measured by its usage, so with none there is nothing to say of it.
    const isBoot = kind === 'boot' && !sender.isSideCall && (usage !== null || fidelity !== 'partial');
    const sourceKey = keyOf(exchange);
    const request = { model, metadata, system: systemOf(shape, reply.line), tools: shape.tools, messages };
    return {
      kind: isBoot ? 'boot' : 'turn',
      bootId: isBoot ? hash('sha256', sourceKey).slice(0, 12) : undefined,
      request: recorded ? Object.assign({}, recorded.params, request) : request,
      headers,
      fidelity,
      follows,
      isRewritten: isRewritten && follows === undefined,
      calledSkill: owner.isCalledSkill ? stringOf(reply.line.attributionSkill) : undefined,
      mainAgent,
      workingDirectory,
      cacheTtl,
      timeMs,
      bodyBytes: 0,
      source: 'transcript',
      sourceKey,
      isLocal: true,
    };
  }

  function begin(thread: Thread, exchange: Exchange, usage: Usage | null) {
    const sent = sentOf(thread, exchange, usage);
    const { requestRef, requestSessionId } = exchange.reply.line;
    // A fork copies replies without their requests, and names the session that has those.
    const lostRequest = requestRef !== undefined && requestSessionId === undefined;
    const isLowered = sent.kind === 'boot' && sent.fidelity !== 'exact';
    if (isLowered && (lostRequest || thread.conversation.hasUnknownSnapshot())) notice('unknown_layout');
    const replyObserver = observer.begin(sent);
    if (usage) replyObserver.started(usage.start, exchange.reply.id);
    return {
      observer: replyObserver,
      calls: 0,
      awaitsTools: !exchange.previous && sent.fidelity === 'partial',
    };
  }

  function report(thread: Thread, exchange: Exchange | undefined): void {
    if (!exchange?.isChanged) return;
    exchange.isChanged = false;
    try {
      const usage = usageOf(exchange.reply);
      const reported = (exchange.reported ??= begin(thread, exchange, usage));
      const calls = callsOf(exchange.reply);
      for (const { name, input } of calls.slice(reported.calls))
        reported.observer.called(stringOf(name) ?? '', input);
      reported.calls = calls.length;
      reported.observer.ended({ status: 200, usage, complete: true, messageId: exchange.reply.id });
    } catch (error) {
      notice(error instanceof Refusal ? 'over_limit' : 'damaged_line');
    }
  }

  function isRepeat({ uuid }: Fields): boolean {
    if (takenLines.size >= REMEMBERED_LINES) takenLines.clear();
    return uuid != null && takenLines.size === takenLines.add(uuid).size;
  }

  function restart(thread: Thread, conversation: Conversation): void {
    report(thread, thread.exchanges[0]);
    Object.assign(thread, { conversation, exchanges: [] });
  }

  function takeReply(thread: Thread, entry: TranscriptLine, line: Fields, parent: string | undefined): void {
    if (!isFromModel(line) || isRepeat(line)) return;
    const [latest] = thread.exchanges;
    const open = thread.exchanges.find((one) =>
      continues(one.reply, line, thread.isAfterReply && one === latest),
    );
    if (open) {
      extend(open.reply, line);
      open.isChanged = true;
      thread.branches.add(line, keyOf(open));
      if (open !== latest) report(thread, open);
      return;
    }
    report(thread, latest);
    const inputs = thread.conversation.drain();
    // A reply to nothing that the file has is no first reply.
    inputs.isLater ||= !inputs.last && typeof line.parentUuid === 'string';
    const recorded = log.find(line.requestRef);
    const timeMs = sentAt(inputs, recorded) ?? timeOf(entry);
    if (timeMs === undefined) {
      notice('damaged_line');
      return;
    }
    thread.sender.take(inputs.lines);
    const previous = latest && callsOf(latest.reply);
    const follows = latest && parent !== keyOf(latest) ? parent : undefined;
    const exchange = { reply: replyOf(line), inputs, recorded, timeMs, previous, follows, isChanged: true };
    thread.branches.add(line, keyOf(exchange));
    thread.exchanges = [exchange, ...thread.exchanges.slice(0, OPEN_EXCHANGES - 1)];
  }

  /** A boot that was reported before its tools were written is reported again, with them. */
  function takeSnapshot({ exchanges: [latest] }: Thread): void {
    if (latest?.reported?.awaitsTools) Object.assign(latest, { reported: undefined, isChanged: true });
  }

  function threadOf(agent: string): Thread {
    let thread = threads.get(agent);
    if (thread) return thread;
    if (threads.size >= MAX_THREADS) reportAll();
    const [sender, conversation] = [createSender(owner, agent), createConversation(log)];
    thread = {
      sender,
      conversation,
      exchanges: [],
      isAfterReply: false,
      compactions: createCompactions(),
      branches: createBranches(),
    };
    threads.set(agent, thread);
    return thread;
  }

  function takeInThread(entry: TranscriptLine): void {
    const { type, agent, fields = {} } = entry;
    const thread = threadOf(agent);
    const isBoundary = fields.subtype === 'compact_boundary';
    const isSummary = fields.isCompactSummary === true;
    if ((isBoundary || isSummary) && isRepeat(fields)) return;
    // Early releases mark a compaction only by its summary.
    if (isBoundary || (isSummary && thread.exchanges.length > 0)) {
      restart(thread, createConversation(log, thread.compactions.begin(entry)));
    } else if (agent === UNNAMED_AGENT && fields.parentUuid === null)
      restart(thread, createConversation(log));

    const isMessage = type === 'assistant' || type === 'user';
    if (isMessage && !thread.compactions.isNew(entry)) return;
    const parent = thread.branches.before(fields);
    thread.branches.add(fields);
    if (type === 'assistant') takeReply(thread, entry, fields, parent);
    else thread.conversation.take(entry);
    if (type === 'prompt_snapshot') takeSnapshot(thread);
    if (isMessage) thread.isAfterReply = type === 'assistant';
  }

  const ordered = inOrder(takeInThread);

  function reportAll(): void {
    threads.rforEach((thread) => report(thread, thread.exchanges[0]));
  }

  return {
    take(bytes) {
      const entry = entryOf(bytes);
      if (!entry) {
        if (bytes.toString('latin1', 0, 100).trim() !== '') notice('damaged_line');
      } else if (entry.type.startsWith('api-request')) log.take(entry);
      else if (entry.type === 'agent-setting') mainAgent = stringOf(entry.fields?.agentSetting);
      else ordered.take(entry);
    },
    settle() {
      ordered.flush();
      reportAll();
    },
  };
}
