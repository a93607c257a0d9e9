import { hash } from 'node:crypto';
import { startUpstream } from './upstream.js';

/** How many blocks before a cache mark the API looks for an entry. */
const LOOKBACK_BLOCKS = 20;

const blocksOf = (content = []) =>
  typeof content === 'string' ? [{ type: 'text', text: content }] : content;

/** A request's blocks in the order of its prefix, each with the key and the size of the prefix that it ends. */
function prefixesOf({ model, tools = [], system, messages }) {
  const blocks = [
    ...tools.filter((tool) => !tool.defer_loading),
    ...blocksOf(system).filter(({ text }) => !text.startsWith('x-anthropic-billing-header:')),
    ...messages.flatMap(({ role, content }) => blocksOf(content).map((block) => ({ role, ...block }))),
  ];
  let [key, tokens] = [model, 300];
  return blocks.map(({ cache_control: mark, ...block }) => {
    const json = JSON.stringify(block);
    [key, tokens] = [hash('sha256', key + json), tokens + Math.round(json.length / 3.6)];
    return { key, tokens, mark };
  });
}

/** A stand-in that bills reads and writes of the prompt cache by the API's rules. Entries last until `expire()`. */
export async function startCachingUpstream(contentOf = () => undefined) {
  const entries = new Set();
  const seen = [];
  const upstream = await startUpstream((request) => {
    const prefixes = prefixesOf(request);
    const marked = prefixes.filter(({ mark }) => mark);
    const isNearMark = (at) => prefixes.slice(at, at + LOOKBACK_BLOCKS).some(({ mark }) => mark);
    const read = prefixes.findLast(({ key }, at) => entries.has(key) && isNearMark(at))?.tokens ?? 0;
    const written = (marked.at(-1)?.tokens ?? 0) - read;
    for (const { key } of marked) entries.add(key);
    const lifetime = marked.at(-1)?.mark.ttl ?? '5m';
    const usage = {
      input_tokens: prefixes.at(-1).tokens - read - written + 3,
      cache_read_input_tokens: read,
      cache_creation_input_tokens: written,
      cache_creation: { ephemeral_5m_input_tokens: 0, [`ephemeral_${lifetime}_input_tokens`]: written },
      output_tokens: 5,
    };
    seen.push({ request, usage });
    return { usage, content: contentOf(request) };
  });
  return Object.assign(upstream, { seen, expire: () => entries.clear() });
}
