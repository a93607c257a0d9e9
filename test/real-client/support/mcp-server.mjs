// An MCP server on standard input and output. Its argument is how many milliseconds it takes to start.
import { createInterface } from 'node:readline';
import { setTimeout } from 'node:timers/promises';

const tool = (name, description) => ({
  name,
  description,
  inputSchema: { type: 'object', properties: { port: { type: 'string', description: 'Name of the port' } } },
});

const METHODS = {
  initialize: ({ protocolVersion }) => ({
    protocolVersion,
    capabilities: { tools: {} },
    serverInfo: { name: 'tides', version: '1.0.0' },
    instructions: 'Give heights in metres.\n\n## Datum\nHeights are above chart datum.',
  }),
  'tools/list': () => ({
    tools: [tool('high_water', 'Gives the next high water.'), tool('low_water', 'Gives the next low water.')],
  }),
  'tools/call': () => ({ content: [{ type: 'text', text: 'Noon, 4.2 m.' }] }),
  ping: () => ({}),
};

await setTimeout(Number(process.argv[2] ?? 0));
for await (const line of createInterface({ input: process.stdin })) {
  const { id, method, params } = JSON.parse(line);
  if (id === undefined) continue;
  const answer = METHODS[method]
    ? { result: METHODS[method](params) }
    : { error: { code: -32601, message: 'No such method' } };
  console.log(JSON.stringify({ jsonrpc: '2.0', id, ...answer }));
}
