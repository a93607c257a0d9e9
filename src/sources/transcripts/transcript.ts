import type { SentRequest } from '../../analysis/sessions/attribution.js';
import type { MissSign } from '../../analysis/sessions/miss-signs.js';
import type { Observer, ReplyObserver } from '../../analysis/sessions/observer.js';
import { Refusal } from '../../base/errors.js';
import { stringOf } from '../../base/json.js';
import { createRecent } from '../../base/recent.js';
import type { RunningTotal } from '../../model/running-total.js';
import { inputTotal, type Usage } from '../../model/usage.js';
import type { Block } from '../../wire/request.js';
import { createCompactions, type Compactions } from './compaction.js';
import {
  createConversation,
  requestTimeOf,
  type TranscriptConversation,
  type RequestInputs,
} from './conversation.js';
import { createCopies, transcriptBootId } from './copies.js';
import type { ReadProblem } from './notices.js';
import { createBranches, inOrder } from './order.js';
import type { TranscriptOrigin } from './origin.js';
import { readLine, timeOfLine, UNNAMED_AGENT, type TranscriptLine, type RecordFields } from './records.js';
import {
  callsOf,
  continuesReply,
  extendReply,
  isFromModel,
  replyOf,
  usageOfReply,
  type TranscriptReply,
} from './reply.js';
import { createRequestLog, type RecordedRequest } from './requests.js';
import { createTotalsReader } from './running-totals.js';
import { createSender, systemOf, type TranscriptSender } from './sender.js';
import { createSignReader, type SignReader } from './signs.js';
import { hidesConversation } from './unrecorded.js';

/** Turns the lines of one file into the requests and replies that the proxy would have seen. */
export interface Transcript {
  take(bytes: Buffer): void;
  /** Reports the replies that are still open. Should one get more lines, it is reported again, whole. */
  settle(): void;
  /** The keys of the replies that may still get more lines. */
  openKeys(): string[];
}

/** One request and its reply. */
interface TranscriptExchange {
  reply: TranscriptReply;
  inputs: RequestInputs;
  recorded: RecordedRequest | undefined;
  timeMs: number;
  /** The calls of the conversation's reply before this one. */
  previousCalls: Block[] | undefined;
  /** That reply, unless a rewind has dropped it. */
  previousReply: TranscriptReply | undefined;
  /** After a rewind, the key of the earlier reply that this request follows. */
  follows: string | undefined;
  signs: MissSign[];
  /** Set once it has been reported. */
  reported?: { observer: ReplyObserver; calls: number; awaitsTools: boolean };
  /** Whether the reply has lines that have not been reported yet. */
  isChanged: boolean;
}

/** What is remembered about one agent while its lines are read. */
interface AgentState {
  sender: TranscriptSender;
  conversation: TranscriptConversation;
  /** The latest exchanges of the conversation, newest first. */
  exchanges: TranscriptExchange[];
  isAfterReply: boolean;
  compactions: Compactions;
  signs: SignReader;
  branches: ReturnType<typeof createBranches>;
}

const MAX_AGENTS = 8;
/** The lines of several replies can be interleaved, so this many of the latest may still get more. */
const OPEN_EXCHANGES = 4;
const REMEMBERED_LINES = 20_000;

/**
 * Identifies an exchange, alike in a forked session's copy and at every scan. The message's id would not do,
 * because some gateways give every reply the same one.
 */
const keyOf = ({ reply, timeMs }: TranscriptExchange) =>
  stringOf(reply.firstLine.uuid) ?? `${reply.id ?? ''} ${timeMs}`;

/** What a request's own lines added to the server's count. Undefined unless we have all the user's part of them. */
function tokensAddedBy(
  { inputs, previousReply }: TranscriptExchange,
  usage: Usage | null,
): number | undefined {
  const previous = previousReply && usageOfReply(previousReply);
  if (!usage || !previous || inputs.isMidConversation || hidesConversation(inputs.lines)) return undefined;
  const replyTokens = previous.charges[0]?.tokens.output ?? 0;
  return inputTotal(usage.start) - inputTotal(previous.start) - replyTokens;
}

export function createTranscript(
  observer: Pick<Observer, 'begin'>,
  origin: TranscriptOrigin,
  reportProblem: (problem: ReadProblem) => void,
  reportTotal?: (total: RunningTotal) => void,
): Transcript {
  const readTotals = reportTotal && createTotalsReader(reportTotal);
  const log = createRequestLog();
  const copies = createCopies();
  const agentStates = createRecent<AgentState>(MAX_AGENTS);
  /** A resumed session can have some of its lines twice. */
  const takenLines = new Set<unknown>();
  let mainAgent: string | undefined;

  // This runs for every turn, so it avoids object spreads, which cost microseconds each on Node 20.
  function requestOf(
    { conversation, sender }: AgentState,
    exchange: TranscriptExchange,
    usage: Usage | null,
  ): SentRequest {
    const { reply, inputs, recorded, previousCalls, follows, timeMs } = exchange;
    const content = conversation.contentOf(inputs, recorded, previousCalls);
    const { kind, fidelity, shape, messages, isRewritten, lateListings } = content;
    const { model, metadata, headers, workingDirectory, sessionLocation, cacheTtl } = sender.detailsOf(
      reply,
      recorded,
      usage,
    );
    // A partial boot is measured by its usage, so with none there is nothing to say of it.
    const isBoot = kind === 'boot' && !sender.isSideCall && (usage !== null || fidelity !== 'partial');
    const sourceKey = keyOf(exchange);
    const { requestKey, isCopy } = copies.provenanceOf(reply.firstLine, sourceKey);
    const request = {
      model,
      metadata,
      system: systemOf(shape, reply.firstLine),
      tools: shape.tools,
      messages,
    };
    return {
      kind: isBoot ? 'boot' : 'turn',
      bootId: isBoot ? transcriptBootId(reply.firstLine, sourceKey) : undefined,
      request: recorded ? Object.assign({}, recorded.params, request) : request,
      headers,
      fidelity,
      follows,
      signs: exchange.signs,
      isRewritten: isRewritten && follows === undefined,
      calledSkill: origin.isCalledSkill ? stringOf(reply.firstLine.attributionSkill) : undefined,
      mainAgent,
      hidesConversation: content.hidesConversation,
      lateListings: lateListings && { messages: lateListings, addedTokens: tokensAddedBy(exchange, usage) },
      workingDirectory,
      sessionLocation,
      cacheTtl,
      timeMs,
      bodyBytes: 0,
      source: 'transcript',
      sourceKey,
      requestKey,
      isCopy,
      isLocal: true,
    };
  }

  function begin(agentState: AgentState, exchange: TranscriptExchange, usage: Usage | null) {
    const sentRequest = requestOf(agentState, exchange, usage);
    const { requestRef, requestSessionId } = exchange.reply.firstLine;
    // A fork copies replies without their requests, and names the session that has those.
    const lostRequest = requestRef !== undefined && requestSessionId === undefined;
    const isInexactBoot = sentRequest.kind === 'boot' && sentRequest.fidelity !== 'exact';
    if (isInexactBoot && (lostRequest || agentState.conversation.hasUnknownSnapshot()))
      reportProblem('unknown_layout');
    const replyObserver = observer.begin(sentRequest);
    if (usage) replyObserver.started(usage.start, exchange.reply.id);
    return {
      observer: replyObserver,
      calls: 0,
      awaitsTools: !exchange.previousCalls && sentRequest.fidelity === 'partial',
    };
  }

  function report(agentState: AgentState, exchange: TranscriptExchange | undefined): void {
    if (!exchange?.isChanged) return;
    exchange.isChanged = false;
    try {
      const usage = usageOfReply(exchange.reply);
      exchange.reported ??= begin(agentState, exchange, usage);
      const { reported } = exchange;
      const calls = callsOf(exchange.reply);
      for (const { name, input } of calls.slice(reported.calls))
        reported.observer.called(stringOf(name) ?? '', input);
      reported.calls = calls.length;
      reported.observer.ended({
        status: 200,
        usage,
        complete: true,
        messageId: exchange.reply.id,
        diagnosedCause: exchange.reply.diagnosedCause,
      });
    } catch (error) {
      reportProblem(error instanceof Refusal ? 'over_limit' : 'damaged_line');
    }
  }

  function isRepeat({ uuid }: RecordFields): boolean {
    if (takenLines.size >= REMEMBERED_LINES) takenLines.clear();
    if (uuid == null) return false;
    if (takenLines.has(uuid)) return true;
    takenLines.add(uuid);
    return false;
  }

  function restart(agentState: AgentState, conversation: TranscriptConversation): void {
    report(agentState, agentState.exchanges[0]);
    agentState.conversation = conversation;
    agentState.exchanges = [];
  }

  function takeReply(
    agentState: AgentState,
    line: TranscriptLine,
    fields: RecordFields,
    parent: string | undefined,
  ): void {
    if (isRepeat(fields)) return;
    const [latest] = agentState.exchanges;
    const open = agentState.exchanges.find((one) =>
      continuesReply(one.reply, fields, agentState.isAfterReply && one === latest),
    );
    if (open) {
      extendReply(open.reply, fields);
      open.isChanged = true;
      agentState.branches.add(fields, keyOf(open));
      if (open !== latest) report(agentState, open);
      return;
    }
    report(agentState, latest);
    const inputs = agentState.conversation.drain(fields);
    // If the reply's parent is not in this file, the conversation began earlier.
    inputs.isMidConversation ||= !inputs.last && typeof fields.parentUuid === 'string';
    const recorded = log.find(fields.requestRef);
    const timeMs = requestTimeOf(inputs, recorded) ?? timeOfLine(line);
    if (timeMs === undefined) {
      reportProblem('damaged_line');
      return;
    }
    agentState.sender.take(inputs.lines);
    const previousCalls = latest && callsOf(latest.reply);
    const follows = latest && parent !== keyOf(latest) ? parent : undefined;
    const exchange = {
      reply: replyOf(fields),
      inputs,
      recorded,
      timeMs,
      previousCalls,
      previousReply: follows === undefined ? latest?.reply : undefined,
      follows,
      signs: agentState.signs.drain(),
      isChanged: true,
    };
    agentState.branches.add(fields, keyOf(exchange));
    agentState.exchanges = [exchange, ...agentState.exchanges.slice(0, OPEN_EXCHANGES - 1)];
  }

  /** A boot that was reported before its tools were written is reported again, with them. */
  function takeSnapshot({ exchanges: [latest] }: AgentState): void {
    if (!latest?.reported?.awaitsTools) return;
    latest.reported = undefined;
    latest.isChanged = true;
  }

  function stateOf(agent: string): AgentState {
    let agentState = agentStates.get(agent);
    if (agentState) return agentState;
    if (agentStates.size >= MAX_AGENTS) reportAll();
    agentState = {
      sender: createSender(origin, agent),
      conversation: createConversation(log),
      exchanges: [],
      isAfterReply: false,
      compactions: createCompactions(),
      signs: createSignReader(),
      branches: createBranches(),
    };
    agentStates.set(agent, agentState);
    return agentState;
  }

  function takeAgentLine(line: TranscriptLine): void {
    const { type, agent, fields = {} } = line;
    const agentState = stateOf(agent);
    const isBoundary = fields.subtype === 'compact_boundary';
    const isSummary = fields.isCompactSummary === true;
    if ((isBoundary || isSummary) && isRepeat(fields)) return;
    // Early releases mark a compaction only by its summary.
    if (isBoundary || (isSummary && agentState.exchanges.length > 0)) {
      restart(agentState, createConversation(log, agentState.compactions.begin(line)));
    } else if (agent === UNNAMED_AGENT && fields.parentUuid === null)
      restart(agentState, createConversation(log));

    const isMessage = type === 'assistant' || type === 'user';
    if (isMessage && !agentState.compactions.isNew(line)) return;
    const parent = agentState.branches.before(fields);
    agentState.branches.add(fields);
    agentState.signs.take(fields);
    if (type === 'assistant' && isFromModel(fields)) takeReply(agentState, line, fields, parent);
    else agentState.conversation.take(line);
    if (type === 'prompt_snapshot') takeSnapshot(agentState);
    if (isMessage) agentState.isAfterReply = type === 'assistant';
  }

  const ordered = inOrder(takeAgentLine);

  function reportAll(): void {
    agentStates.rforEach((agentState) => report(agentState, agentState.exchanges[0]));
  }

  return {
    take(bytes) {
      copies.take(bytes);
      const line = readLine(bytes);
      if (line) readTotals?.(line);
      if (!line) {
        if (bytes.toString('latin1', 0, 100).trim() !== '') reportProblem('damaged_line');
      } else if (line.type.startsWith('api-request')) log.take(line);
      else if (line.type === 'agent-setting') mainAgent = stringOf(line.fields?.agentSetting);
      else ordered.take(line);
    },
    settle() {
      ordered.flush();
      reportAll();
    },
    openKeys: () => [...agentStates.values()].flatMap(({ exchanges }) => exchanges.map(keyOf)),
  };
}
