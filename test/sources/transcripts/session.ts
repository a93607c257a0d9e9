import { hash, randomUUID } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parts, prose, reminder, textBlock, tool } from '../../support/requests.js';

// Sessions as the client writes them. The shapes and the order of keys are the client's; the words are ours.

export const DEVICE = 'device-1';

const VERSIONS = { requests: '2.1.353', snapshots: '2.1.282', listings: '2.1.240' };

const SETUP = {
  system: [
    `You help with software.\n\n# Conduct\n${prose(40, 'the plan')}`,
    `# Style\n${prose(20, 'the wording')}`,
  ],
  tools: ['Agent', 'Bash', 'Read', 'Skill', 'mcp__charts__plot'].map((name) => tool(name)),
  deferred: ['WebFetch', 'mcp__radio__call'],
  instructions: { charts: 'Plot depths in metres.' },
  agents: { pilot: 'Guides a change into port.' },
  skills: { logbook: 'Writes the daily log.', 'dock-kit:mooring': 'Plans a berth.' },
  memory: `# Harbour\nBooks berths.\n\n## Testing\n${prose(10)}`,
  hook: 'High water is at noon.',
};

/** The rest of a real reply's usage. */
const usageDetails = (written) => ({
  output_tokens_details: { thinking_tokens: 0 },
  server_tool_use: { web_search_requests: 0, web_fetch_requests: 0 },
  service_tier: 'standard',
  cache_creation: { ephemeral_1h_input_tokens: 0, ephemeral_5m_input_tokens: written },
  inference_geo: '',
  iterations: [],
  speed: 'standard',
});

export const call = (name, input = {}) => ({ type: 'tool_use', id: `toolu_${randomUUID()}`, name, input });

const digest = (value) => hash('sha256', JSON.stringify(value));
const listed = (object, write) => Object.entries(object).map(([name, text]) => write(name, text));

/** Each as `[attachment, its text, whether it goes in the system message]`. */
function attachmentsOf({ hook, deferred, agents, instructions, skills, memory }, cwd, model) {
  return [
    [
      { type: 'hook_success', hookName: 'SessionStart:startup', hookEvent: 'SessionStart', content: hook },
      parts.hook(hook),
    ],
    [{ type: 'environment' }, parts.environment(cwd)],
    [{ type: 'model', identity: { modelId: model } }, `You are powered by the model named ${model}.`],
    [{ type: 'deferred_tools_delta', addedLines: deferred }, parts.deferred(deferred)],
    [
      {
        type: 'agent_listing_delta',
        addedLines: listed(agents, (name, text) => `- ${name}: ${text} (Tools: *)`),
      },
      parts.agents(agents),
    ],
    [
      {
        type: 'mcp_instructions_delta',
        addedBlocks: listed(instructions, (name, text) => `## ${name}\n${text}`),
      },
      parts.instructions(instructions),
    ],
    [
      { type: 'skill_listing', content: listed(skills, (name, text) => `- ${name}: ${text}`).join('\n') },
      parts.skills(skills),
    ],
    [
      { type: 'instructions', files: [{ path: `${cwd}/CLAUDE.md`, content: memory }] },
      parts.memory({ [`${cwd}/CLAUDE.md`]: memory }),
    ],
  ];
}

/**
 * One conversation of a release that `keeps` requests, snapshots or listings. `lines` is its transcript, and `sent`
 * what the proxy would have seen: `{ headers, request, id, usage, content }` for each reply.
 */
export function createSession({
  keeps = 'requests',
  id = randomUUID(),
  agentId = undefined,
  cwd = '/home/dev/harbour',
  model = 'claude-opus-4-8',
  startMs = Date.now() - 3_600_000,
  bootTokens = 4000,
  ...given
} = {}) {
  const setup = { ...SETUP, ...given };
  const session = { id, agentId, cwd, model, setup, timeMs: startMs, lines: [], sent: [] };
  const version = VERSIONS[keeps];
  let [parentUuid, messages, hashes, cached, previous, toolsWritten] = [null, [], [], 0];

  const now = () => new Date((session.timeMs += 10)).toISOString();
  const write = (record) => session.lines.push(JSON.stringify(record));
  const common = { userType: 'external', entrypoint: 'cli', cwd, sessionId: id, version, gitBranch: 'main' };

  function row(fields, more = {}) {
    const uuid = randomUUID();
    write({
      parentUuid,
      isSidechain: agentId !== undefined,
      agentId,
      ...fields,
      uuid,
      timestamp: now(),
      ...more,
      ...common,
    });
    return (parentUuid = uuid);
  }

  function attach(attachment, text) {
    const rendered = keeps === 'listings' || !text ? undefined : [{ content: reminder(text) }];
    row({ attachment, type: 'attachment' }, { rendered });
  }

  function snapshot(tools) {
    const schemas = tools?.map((schema) => ({ name: schema.name, description: schema.description, schema }));
    if (keeps !== 'listings')
      attach({
        type: 'prompt_snapshot',
        systemPrompt: setup.system,
        tools: schemas,
        systemTurns: tools && true,
      });
  }

  function add(message, isOnRecord) {
    messages.push(message);
    hashes.push(digest(isOnRecord ? message : randomUUID()));
    if (isOnRecord && keeps === 'requests')
      write({ type: 'api-request-blob', sessionId: id, hash: hashes.at(-1), message });
  }

  function boot(text) {
    const attachments = attachmentsOf(setup, cwd, session.model);
    for (const [attachment, words] of attachments) {
      if (keeps !== 'listings' || /listing|delta|hook/.test(attachment.type)) attach(attachment, words);
    }
    snapshot();
    const texts = attachments.map(([, words]) => words);
    add({ role: 'user', content: [textBlock(reminder(texts.pop())), textBlock(text)] }, true);
    add({ role: 'system', content: [textBlock(texts.join('\n\n'))] }, true);
  }

  function recordRequest(shape) {
    const request = {
      id: randomUUID(),
      shapeHash: previous?.tools === shape.tools ? previous.shapeHash : digest(shape),
    };
    if (request.shapeHash !== previous?.shapeHash)
      write({
        type: 'api-request-shape',
        sessionId: id,
        shapeHash: request.shapeHash,
        timestamp: now(),
        shape,
      });
    const keep = previous?.length ?? 0;
    const params = {
      model: session.model,
      betas: ['claude-code-20250219'],
      max_tokens: 32000,
      thinking: { type: 'adaptive' },
    };
    write({
      type: 'api-request',
      sessionId: id,
      ...request,
      timestamp: now(),
      params,
      base: previous?.id,
      keep,
      tail: hashes.slice(keep),
      cacheControl: [],
    });
    previous = { ...request, tools: shape.tools, length: hashes.length };
    return request.id;
  }

  return Object.assign(session, {
    row,
    attach,
    ask(text = 'What does this project do?', more = {}) {
      row({ type: 'user', message: { role: 'user', content: text } }, more);
      if (messages.length === 0) boot(text);
      else add({ role: 'user', content: [textBlock(text)] });
      return session;
    },
    /** One line for each block. Only the last has the final usage. `usage` replaces figures of a warm cache. */
    reply(
      content = [textBlock('It books berths.')],
      { usage: own, id: messageId = `msg_${randomUUID()}` } = {},
    ) {
      const shape = { system: [textBlock(setup.system.join('\n\n'))], tools: setup.tools };
      const requestRef = keeps === 'requests' ? recordRequest(shape) : undefined;
      const written = cached === 0 ? bootTokens - 3 : 200;
      const usage = {
        input_tokens: 3,
        cache_creation_input_tokens: written,
        cache_read_input_tokens: cached,
        output_tokens: 50,
        ...usageDetails(own?.cache_creation_input_tokens ?? written),
        ...own,
      };
      cached = usage.cache_read_input_tokens + usage.cache_creation_input_tokens;
      const headers = {
        'user-agent': `claude-cli/${version} (external, cli)`,
        'x-claude-code-session-id': id,
      };
      const metadata = { user_id: JSON.stringify({ device_id: DEVICE, session_id: id }) };
      const request = {
        model: session.model,
        max_tokens: 32000,
        thinking: { type: 'adaptive' },
        metadata,
        ...shape,
        messages: [...messages],
      };
      request.system = [textBlock(`x-anthropic-billing-header: cc_version=${version}.abc;`), ...shape.system];
      session.sent.push({ headers, request, id: messageId, usage, content });

      content.forEach((block, index) => {
        const isLast = index === content.length - 1;
        const stop_reason = isLast ? (block.type === 'tool_use' ? 'tool_use' : 'end_turn') : null;
        const message = {
          id: messageId,
          type: 'message',
          role: 'assistant',
          model: session.model,
          content: [block],
          stop_reason,
        };
        row({
          message: { ...message, usage: isLast ? usage : { ...usage, output_tokens: 1 } },
          requestRef,
          type: 'assistant',
        });
      });
      add({ role: 'assistant', content });
      if (toolsWritten !== setup.tools) snapshot((toolsWritten = setup.tools));
      return session;
    },
    result(text = 'Done.') {
      const content = [
        { tool_use_id: session.sent.at(-1).content.at(-1).id, type: 'tool_result', content: text },
      ];
      row(
        { promptId: id, type: 'user', message: { role: 'user', content } },
        { toolUseResult: { stdout: text } },
      );
      add({ role: 'user', content });
      return session;
    },
    /** `uuids` are those of the lines that it keeps. */
    compact(uuids = []) {
      parentUuid = null;
      row({ type: 'system', subtype: 'compact_boundary', compactMetadata: { preservedMessages: { uuids } } });
      [messages, hashes, cached, previous, toolsWritten] = [[], [], 0];
      return session.ask('This session is being continued from a previous conversation. Berths.', {
        isCompactSummary: true,
      });
    },
    /** A fork's file: the lines so far under another id, less the records of requests. */
    forked(forkId = randomUUID()) {
      const fork = createSession({ keeps, id: forkId, cwd, model });
      const copies = session.lines.map((line) => JSON.parse(line)).filter(({ uuid }) => uuid);
      fork.lines = copies.map((copy) =>
        JSON.stringify({ ...copy, sessionId: forkId, requestSessionId: copy.requestRef && id }),
      );
      fork.lines.unshift(JSON.stringify({ type: 'queue-operation', timestamp: now(), sessionId: forkId }));
      return fork;
    },
  });
}

export const textOf = ({ lines }) => `${lines.join('\n')}\n`;

/** Writes a session where the client would in this home, and gives the file's path. */
export function save(home, session, text = textOf(session)) {
  const stem = join(home, '.claude', 'projects', session.cwd.replaceAll('/', '-'), session.id);
  const path = `${session.agentId ? join(stem, 'subagents', `agent-${session.agentId}`) : stem}.jsonl`;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(join(home, '.claude.json'), JSON.stringify({ userID: DEVICE }));
  writeFileSync(path, text);
  return path;
}
