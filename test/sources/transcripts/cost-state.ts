import { randomUUID } from 'node:crypto';
import { createSession } from './session.js';

// Sessions whose client keeps a running total, and writes it as a `cost-state` line when it exits.

const FIELDS = {
  inputTokens: (usage) => usage.input_tokens,
  outputTokens: (usage) => usage.output_tokens,
  cacheReadInputTokens: (usage) => usage.cache_read_input_tokens,
  cacheCreationInputTokens: (usage) => usage.cache_creation_input_tokens,
  webSearchRequests: (usage) => usage.server_tool_use?.web_search_requests,
};

function modelUsageOf(exchanges) {
  const modelUsage = {};
  for (const { request, usage } of exchanges) {
    const counts = (modelUsage[request.model] ??= {});
    for (const [name, countIn] of Object.entries(FIELDS))
      counts[name] = (counts[name] ?? 0) + (countIn(usage) ?? 0);
  }
  return modelUsage;
}

/** `made` has each request of the session, its subagents and its side calls, with the time at which it was sent. */
export function countedSession(options = {}, inherited = undefined) {
  const session = createSession(options);
  const startTime = inherited?.startTime ?? session.timeMs;
  const made = [];
  const subagents = [];
  let saved = inherited?.counted ?? [];

  function answer(agent, usage) {
    const timeMs = agent.timeMs + 15;
    agent.ask('And then?').reply(undefined, { usage, id: options.replyId });
    made.push({ ...agent.sent.at(-1), timeMs });
    return session;
  }

  return Object.assign(session, {
    made,
    subagents,
    turn: (usage = undefined) => answer(session, usage),
    /** A request that no transcript has. It comes after the last line, as a suggestion for the next prompt does. */
    sideCall(usage, model = session.model) {
      const { headers, request } = session.sent[0];
      const messages = [{ role: 'user', content: 'Find the tide tables.' }];
      const own = { model, metadata: request.metadata, messages };
      const id = options.replyId ?? `msg_${randomUUID()}`;
      made.push({ headers, request: own, id, usage, content: [], timeMs: (session.timeMs += 5) });
      return session;
    },
    subagent() {
      const agentId = `a${subagents.length}`;
      const bootTokens = 2500 + subagents.length;
      const agent = createSession({
        ...options,
        id: session.id,
        agentId,
        startMs: session.timeMs,
        bootTokens,
      });
      subagents.push(agent);
      answer(agent);
      made.at(-1).headers['x-claude-code-agent-id'] = agentId;
      session.timeMs = agent.timeMs;
      return session;
    },
    /** `counted` are the requests that the client has added up by then. */
    exit(counted = made) {
      saved = [...(inherited?.counted ?? []), ...counted];
      const total = { type: 'cost-state', sessionId: session.id, startTime, modelUsage: modelUsageOf(saved) };
      session.lines.push(JSON.stringify(total));
      session.timeMs += 60_000;
      return session;
    },
    /** The fork copies the conversation, and goes on counting from the last total. */
    fork() {
      const copy = session.forked();
      const bootTokens = 5000 + session.lines.length;
      const own = { ...options, id: copy.id, startMs: session.timeMs, bootTokens };
      const fork = countedSession(own, { startTime, counted: saved });
      fork.lines.push(...copy.lines);
      session.timeMs += 3_000_000;
      return fork;
    },
  });
}
