import { isSelfChanging, occasionOf, type MissOccasion, type MissReason } from '../../model/miss-occasion.js';
import type { MissCause } from '../../model/observation.js';
import { switchOfOwnServer, type ServerSwitch } from '../../model/own-servers.js';
import type { Unstable } from '../../model/turn.js';

// What `bootgauge cache` advises for each cause of a miss, and for each unstable component.

const RESUME_ADVICE =
  'At a resume Claude Code builds its prompt again, and it seldom comes out the same. ' +
  'Leave a long session open instead of quitting it, or /compact before you quit.';

const ADVICE_BY_CAUSE: Record<MissCause, string> = {
  mcp_server:
    'Its tools or instructions changed in mid-session. Add, remove and reconnect servers between sessions; ' +
    'with ENABLE_TOOL_SEARCH=true their tools stay out of the cached prefix.',
  tool: 'A built-in tool came, went or changed in mid-session. Change deny rules and tool flags between sessions.',
  system_prompt:
    'The system prompt changed. Resume a session with the output style and prompt flags that it began with.',
  memory_file:
    'The file changed under a session that was then resumed. Edit it between tasks, and start a new session.',
  skill:
    'The list of skills that the session began with was rewritten. After you install or edit one, start a new session.',
  agent:
    'The list of agents that the session began with was rewritten. After you install or edit one, start a new session.',
  hook: "The hook's output changed inside the cached prefix. Have it print the same text each time.",
  model:
    'Each model has its own cache. Choose the model at the start of a session, or switch straight after /clear.',
  settings:
    "This setting is part of the cache's key. Set thinking, effort and fast mode before the first prompt.",
  client_release:
    'The session was resumed on another release, which has its own tools and system prompt. ' +
    'Finish a long session before you restart Claude Code, or /compact before you quit.',
  resume: RESUME_ADVICE,
  expired: 'The cache ran out during a pause. Use /compact before a long break, or /clear after one.',
  compaction:
    'A summary replaces the conversation, and is written anew. Between unrelated tasks, /clear costs less.',
  conversation:
    'Claude Code changed earlier messages, as it does when it clears old tool results. ' +
    'A shorter conversation has less to write again, so use /clear between tasks.',
  unknown:
    'Nothing that was recorded explains it. Transcripts of older releases leave most causes out, and the proxy sees more. ' +
    'If a gateway is in the path, have it keep a session on one account and region.',
};

/** For the misses of which the API named the part of the prompt, and nothing names the component. */
const ADVICE_WITHOUT_NAME: Partial<Record<MissCause, string>> = {
  tool:
    'The API reports that the tools changed, but not which. ' +
    'Connect MCP servers and change deny rules between sessions.',
  system_prompt:
    'The API reports that the system prompt changed, but not where. ' +
    'If it keeps happening, the proxy can name the part.',
  model:
    'The API reports a change of model or of fast mode. Each has its own cache, so choose them before the first prompt.',
};

const ADVICE_BY_OCCASION: Record<MissOccasion, string> = {
  resume: RESUME_ADVICE,
  'first tool search':
    'The first deferred tool that Claude loads changes the list of tools, and later ones do not. ' +
    'If a task will need one, ask for it early, while there is little to write again.',
  'cleared tool results':
    'Claude Code cleared old tool results to make room, and wrote the rest again. ' +
    'Use /clear between tasks, so that the context does not fill.',
  'Remote Control':
    'The API reports this change right after Remote Control connected. Connect it before the first prompt.',
  'switch of mode':
    'The API reports this change right after a switch of permission mode. Most switches keep the cache; ' +
    'if yours do not, choose the mode before the first prompt.',
};

/** For a miss that one of the client's own servers caused. The user can neither add nor remove those. */
const ADVICE_BY_OWN_SERVER: Record<ServerSwitch, string> = {
  '/chrome':
    'Claude in Chrome came, went or changed in mid-session. Start with --chrome if you will need it, or else with --no-chrome.',
  '/ide':
    'The editor connected or disconnected in mid-session. Connect it with /ide before the first prompt, and leave it open.',
  '/mcp':
    'It connected, disconnected or changed in mid-session. Turn it on or off in /mcp before the first prompt.',
  app: 'The app that starts Claude Code changed this server in mid-session. Choose its features before the first prompt.',
};

const ownSwitchOf = ({ cause, name }: MissReason) =>
  cause === 'mcp_server' ? switchOfOwnServer(name) : undefined;

export function missAdvice(miss: MissReason): string {
  const ownSwitch = ownSwitchOf(miss);
  if (ownSwitch) return ADVICE_BY_OWN_SERVER[ownSwitch];
  const occasion = occasionOf(miss);
  if (occasion) return ADVICE_BY_OCCASION[occasion];
  if (isSelfChanging(miss))
    return 'The client updates this by itself, on a new day or at a resume. A new session has less to write again.';
  const withoutName = miss.name === '' ? ADVICE_WITHOUT_NAME[miss.cause] : undefined;
  return withoutName ?? ADVICE_BY_CAUSE[miss.cause];
}

const UNSTABLE_TEXT_ADVICE: Partial<Record<MissCause, string>> = {
  mcp_server:
    "Have the server keep times, counts and ids out of its tools' descriptions and its instructions.",
  memory_file: 'Have whatever generates the file leave out times, counts and ids.',
  hook: 'Have the hook print the same text each time.',
  skill: 'Keep times, counts and ids out of its description.',
  agent: 'Keep times, counts and ids out of its description.',
};

export function unstableAdvice({ cause, name, differs }: Unstable): string {
  const ownSwitch = ownSwitchOf({ cause, name });
  if (ownSwitch === 'app')
    return 'The app that starts Claude Code adds this server, and you cannot change what it sends.';
  if (ownSwitch)
    return `You cannot change what this server sends. If you do not use it, turn it off in ${ownSwitch}.`;
  if (differs === 'order') {
    return cause === 'mcp_server'
      ? 'Have its tools listed in a fixed order.'
      : 'Have whatever lists them use a fixed order.';
  }
  return (
    UNSTABLE_TEXT_ADVICE[cause] ??
    "If you pass this text to the client, keep times and ids out of it; otherwise it is the client's own."
  );
}
