import { fieldsOf, stringOf } from '../../base/json.js';
import { modelLabel } from '../../model/model-name.js';
import { shortName } from '../../model/names.js';
import { regionOfId } from '../../model/region.js';
import {
  amountOf,
  type ModelUse,
  type ReplyReference,
  type RunningTotal,
} from '../../model/running-total.js';
import { countOf } from '../../wire/counts.js';
import { requestKeyOf } from './copies.js';
import { blocksIn, timeOfLine, type RecordFields, type TranscriptLine } from './records.js';
import { isFromModel } from './reply.js';

// Reads the `cost-state` lines of a transcript. Such a line does not say when it was written or which requests it
// covers, so that is taken from the lines around it.

const MAX_MODELS = 100;

/** Takes each line of one file, in the order in which it was written. */
export type TotalsReader = (line: TranscriptLine) => void;

/** Earlier releases do not split the cache writes by lifetime, and all of theirs are taken for the shorter one. */
function useOf(counts: RecordFields): ModelUse {
  const written = countOf(counts.cacheCreationInputTokens);
  const forAnHour = Math.min(countOf(counts.cacheCreationEphemeral1hInputTokens), written);
  return {
    input: countOf(counts.inputTokens),
    output: countOf(counts.outputTokens),
    cache_read: countOf(counts.cacheReadInputTokens),
    cache_write_5m: written - forAnHour,
    cache_write_1h: forAnHour,
    searches: countOf(counts.webSearchRequests),
  };
}

const modelsOf = ({ modelUsage }: RecordFields): RunningTotal['models'] =>
  Object.entries(fieldsOf(modelUsage))
    .filter(([id]) => id.trim() !== '')
    .slice(0, MAX_MODELS)
    .map(([id, counts]) => ({
      model: modelLabel(id.replace(/\[1m\]$/i, '')),
      region: regionOfId(id),
      use: useOf(fieldsOf(counts)),
    }));

function isPrompt({ type, message }: RecordFields): boolean {
  if (type === 'queue-operation') return true;
  return (
    type === 'user' && !blocksIn(fieldsOf(message).content).some((block) => block.type === 'tool_result')
  );
}

/** `report` gets each total at once, and again when the session is resumed after it. */
export function createTotalsReader(report: (total: RunningTotal) => void): TotalsReader {
  /** The main agent's line with the latest time, which need not be its last. */
  let latest: { timestamp: string; timeMs: number; sessionId: unknown } | undefined;
  let replies: ReplyReference[] = [];
  let hasReplied = false;
  let followsSummary = false;
  let previous: RunningTotal | undefined;
  let notResumed: RunningTotal[] = [];

  function takeReply(fields: RecordFields): void {
    hasReplied = true;
    const requestKey = requestKeyOf(fields) ?? stringOf(fields.uuid);
    if (requestKey === replies.at(-1)?.requestKey) return;
    replies.push({ messageId: stringOf(fieldsOf(fields.message).id), requestKey });
  }

  function takeTotal(fields: RecordFields): void {
    const sessionId = stringOf(fields.sessionId)?.trim();
    // A total that was copied from another session's file says nothing of the lines in this one.
    if (!sessionId || !latest || fields.sessionId !== latest.sessionId) return;
    const { startTime } = fields;
    const total: RunningTotal = {
      sessionId: shortName(sessionId),
      startMs:
        typeof startTime === 'number' && startTime > 0 && startTime <= latest.timeMs
          ? Math.floor(startTime)
          : 0,
      timeMs: latest.timeMs,
      resumedMs: null,
      replies,
      followsSummary,
      models: modelsOf(fields),
    };
    // A run that made no request writes the same counts again.
    const amountBefore = previous?.startMs === total.startMs ? amountOf(previous) : 0;
    if (amountOf(total) <= amountBefore) return;
    previous = total;
    replies = [];
    notResumed.push(total);
    report(total);
  }

  function takeTime(line: TranscriptLine, fields: RecordFields): void {
    const timestamp = stringOf(fields.timestamp) ?? '';
    if (latest && timestamp <= latest.timestamp) return;
    const timeMs = timeOfLine(line);
    if (timeMs === undefined) return;
    latest = { timestamp, timeMs, sessionId: fields.sessionId };
    if (notResumed.length === 0 || !isPrompt(fields)) return;
    for (const total of notResumed) report({ ...total, resumedMs: timeMs });
    notResumed = [];
  }

  return (line) => {
    const { type, agent, fields } = line;
    if (!fields || agent !== '') return;
    if (type === 'cost-state') takeTotal(fields);
    if (type === 'assistant' && isFromModel(fields)) takeReply(fields);
    if (type === 'assistant' || type === 'user' || type === 'queue-operation') takeTime(line, fields);
    if (fields.isCompactSummary === true && !hasReplied) followsSummary = true;
  };
}
