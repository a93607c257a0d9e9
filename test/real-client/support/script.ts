import { plausibleTokens, startUpstream } from '../../support/upstream.js';

const call = (id, name, input) => ({ type: 'tool_use', id: `toolu_${id}`, name, input });

export const ERRAND = 'Run the errands.';

const ERRANDS = [
  call(1, 'Agent', {
    description: 'Sound',
    prompt: 'Sound the channel.',
    subagent_type: 'pilot',
    run_in_background: false,
  }),
  call(2, 'Skill', { skill: 'logbook' }),
  call(3, 'mcp__tides__high_water', { port: 'Dover' }),
];

/** An upstream that keeps what it gets. Asked to run the errands, it calls an agent, a skill and an MCP tool. */
export async function startScriptedUpstream() {
  const seen = [];
  const upstream = await startUpstream((request, headers) => {
    const inputTokens = plausibleTokens(request);
    seen.push({ request, headers, inputTokens });
    const isAsked = request.tools?.length > 0 && JSON.stringify(request.messages).includes(ERRAND);
    const errand = isAsked && ERRANDS[request.messages.filter(({ role }) => role === 'assistant').length];
    return { usage: { input_tokens: inputTokens, output_tokens: 5 }, content: errand ? [errand] : undefined };
  });
  return Object.assign(upstream, { seen });
}

export const defersTools = ({ request }) => request.tools.some(({ name }) => name === 'ToolSearch');
