import type { Observer } from '../../analysis/sessions/observer.js';
import { createRecent } from '../../base/recent.js';
import type { RunningTotal } from '../../model/running-total.js';
import { createCompactions, type Compactions } from './compaction.js';
import { createConversation, requestTimeOf, type TranscriptConversation } from './conversation.js';
import { exchangeKeyOf, type TranscriptExchange } from './exchange.js';
import type { ReadProblem } from './notices.js';
import { createBranches, inOrder } from './order.js';
import type { TranscriptOrigin } from './origin.js';
import { readLine, timeOfLine, UNNAMED_AGENT, type TranscriptLine, type RecordFields } from './records.js';
import { callsOf, continuesReply, extendReply, isFromModel, replyOf } from './reply.js';
import { createExchangeReporter } from './reporter.js';
import { createRequestLog } from './requests.js';
import { createTotalsReader } from './running-totals.js';
import { createSender, type TranscriptSender } from './sender.js';
import { createSignReader, type SignReader } from './signs.js';

/** Groups the lines of one file into exchanges, and reports each when the next begins. */
export interface Transcript {
  take(bytes: Buffer): void;
  /** Reports the replies that are still open. Should one get more lines, it is reported again, whole. */
  settle(): void;
  /** The keys of the replies that may still get more lines. */
  openKeys(): string[];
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

export function createTranscript(
  observer: Pick<Observer, 'begin'>,
  origin: TranscriptOrigin,
  reportProblem: (problem: ReadProblem) => void,
  reportTotal?: (total: RunningTotal) => void,
): Transcript {
  const readTotals = reportTotal && createTotalsReader(reportTotal);
  const log = createRequestLog();
  const reporter = createExchangeReporter(observer, origin, reportProblem);
  const agentStates = createRecent<AgentState>(MAX_AGENTS);
  /** A resumed session can have some of its lines twice. */
  const takenLines = new Set<unknown>();

  function isRepeat({ uuid }: RecordFields): boolean {
    if (takenLines.size >= REMEMBERED_LINES) takenLines.clear();
    if (uuid == null) return false;
    if (takenLines.has(uuid)) return true;
    takenLines.add(uuid);
    return false;
  }

  function restart(agentState: AgentState, conversation: TranscriptConversation): void {
    reporter.report(agentState.exchanges[0]);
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
      agentState.branches.add(fields, exchangeKeyOf(open));
      if (open !== latest) reporter.report(open);
      return;
    }
    reporter.report(latest);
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
    const follows = latest && parent !== exchangeKeyOf(latest) ? parent : undefined;
    const exchange: TranscriptExchange = {
      sender: agentState.sender,
      conversation: agentState.conversation,
      reply: replyOf(fields),
      inputs,
      recorded,
      timeMs,
      previousCalls,
      previousReply: follows === undefined ? latest?.reply : undefined,
      follows,
      signs: agentState.signs.drain(),
      reported: undefined,
      isChanged: true,
    };
    agentState.branches.add(fields, exchangeKeyOf(exchange));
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
    agentStates.rforEach((agentState) => reporter.report(agentState.exchanges[0]));
  }

  return {
    take(bytes) {
      const line = readLine(bytes);
      reporter.take(bytes, line);
      if (line) readTotals?.(line);
      if (!line) {
        if (bytes.toString('latin1', 0, 100).trim() !== '') reportProblem('damaged_line');
      } else if (line.type.startsWith('api-request')) log.take(line);
      else if (line.type !== 'agent-setting') ordered.take(line);
    },
    settle() {
      ordered.flush();
      reportAll();
    },
    openKeys: () => [...agentStates.values()].flatMap(({ exchanges }) => exchanges.map(exchangeKeyOf)),
  };
}
