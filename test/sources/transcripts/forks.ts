import { randomUUID } from 'node:crypto';
import { createSession } from './session.js';

// The files that the client's other kinds of fork begin with. `session.forked()` makes that of `--fork-session`.

const rowsOf = ({ lines }) => lines.map((line) => JSON.parse(line)).filter(({ uuid }) => uuid);

/** What the Agent SDK's `forkSession()` writes: every line under a new uuid, here also `laterMs` later. */
export function sdkFork(session, { id = randomUUID(), laterMs = 0 } = {}) {
  const rows = rowsOf(session);
  const uuids = new Map(rows.map(({ uuid }) => [uuid, randomUUID()]));
  const copies = rows.map((row) => ({
    ...row,
    parentUuid: uuids.get(row.parentUuid) ?? null,
    uuid: uuids.get(row.uuid),
    timestamp: new Date(Date.parse(row.timestamp) + laterMs).toISOString(),
    sessionId: id,
    requestSessionId: row.requestRef && session.id,
    forkedFrom: { sessionId: session.id, messageUuid: row.uuid },
  }));
  return { id, cwd: session.cwd, lines: copies.map((copy) => JSON.stringify(copy)) };
}

/** A forked subagent: a copy of the last line of the session's latest reply, and then a turn of its own. */
export function forkedSubagent(session, { agentId = 'a0f0rk', replyId = undefined } = {}) {
  const { id, cwd, model, timeMs } = session;
  const fork = createSession({ keeps: 'listings', id, agentId, cwd, model, startMs: timeMs });
  const { message, requestRef, requestId } = rowsOf(session).findLast(({ type }) => type === 'assistant');
  fork.lines.push(JSON.stringify({ type: 'fork-context-ref', agentId, parentSessionId: id }));
  fork.row({ type: 'assistant', message, requestRef, requestId });
  const result = { tool_use_id: message.content[0].id, type: 'tool_result', content: 'Go on.' };
  fork.row({ type: 'user', message: { role: 'user', content: [result] } });
  const usage = { cache_read_input_tokens: 4000, cache_creation_input_tokens: 77 };
  return fork.reply(undefined, { usage, id: replyId });
}
