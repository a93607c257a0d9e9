import type { SentRequest } from '../../analysis/sessions/sent-request.js';
import type { Observer } from '../../analysis/sessions/observer.js';
import { Refusal } from '../../base/errors.js';
import { stringOf } from '../../base/json.js';
import { inputTotal, type Usage } from '../../model/usage.js';
import { createCopies, transcriptBootId } from './copies.js';
import { exchangeKeyOf, type TranscriptExchange } from './exchange.js';
import type { ReadProblem } from './notices.js';
import type { TranscriptOrigin } from './origin.js';
import type { TranscriptLine } from './records.js';
import { callsOf, usageOfReply } from './reply.js';
import { systemOf } from './sender.js';
import { hidesConversation } from './unrecorded.js';

/** Gives each exchange of one file to the analysis, as the request and the reply that the proxy would have seen. */
export interface ExchangeReporter {
  /** Takes each line of the file, for what it says of all the requests: which are copies, and who the main agent is. */
  take(bytes: Buffer, line: TranscriptLine | undefined): void;
  /** Does nothing unless the exchange has lines that have not been reported yet. */
  report(exchange: TranscriptExchange | undefined): void;
}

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

export function createExchangeReporter(
  observer: Pick<Observer, 'begin'>,
  origin: TranscriptOrigin,
  reportProblem: (problem: ReadProblem) => void,
): ExchangeReporter {
  const copies = createCopies();
  let mainAgent: string | undefined;

  // This runs for every turn, so it avoids object spreads, which cost microseconds each on Node 20.
  function requestOf(exchange: TranscriptExchange, usage: Usage | null): SentRequest {
    const { sender, conversation, reply, inputs, recorded, previousCalls, follows, timeMs } = exchange;
    const content = conversation.contentOf(inputs, recorded, previousCalls);
    const { kind, fidelity, shape, messages, isRewritten, lateListings } = content;
    const { model, metadata, headers, workingDirectory, sessionLocation, cacheTtl } = sender.detailsOf(
      reply,
      recorded,
      usage,
    );
    // A partial boot is measured by its usage, so with none there is nothing to say of it.
    const isBoot = kind === 'boot' && !sender.isSideCall && (usage !== null || fidelity !== 'partial');
    const sourceKey = exchangeKeyOf(exchange);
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

  function begin(exchange: TranscriptExchange, usage: Usage | null) {
    const sentRequest = requestOf(exchange, usage);
    const { requestRef, requestSessionId } = exchange.reply.firstLine;
    // A fork copies replies without their requests, and names the session that has those.
    const lostRequest = requestRef !== undefined && requestSessionId === undefined;
    const isInexactBoot = sentRequest.kind === 'boot' && sentRequest.fidelity !== 'exact';
    if (isInexactBoot && (lostRequest || exchange.conversation.hasUnknownSnapshot()))
      reportProblem('unknown_layout');
    const replyObserver = observer.begin(sentRequest);
    if (usage) replyObserver.started(usage.start, exchange.reply.id);
    return {
      observer: replyObserver,
      calls: 0,
      awaitsTools: !exchange.previousCalls && sentRequest.fidelity === 'partial',
    };
  }

  function report(exchange: TranscriptExchange | undefined): void {
    if (!exchange?.isChanged) return;
    exchange.isChanged = false;
    try {
      const usage = usageOfReply(exchange.reply);
      exchange.reported ??= begin(exchange, usage);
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

  return {
    take(bytes, line) {
      copies.take(bytes);
      if (line?.type === 'agent-setting') mainAgent = stringOf(line.fields?.agentSetting);
    },
    report,
  };
}
