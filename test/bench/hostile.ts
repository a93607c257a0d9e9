// `npm run bench:hostile [NAME]`, on Linux: the CPU time and peak memory of `serve` for one hostile boot.
import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { HOLDERS, hostileText, SHAPES } from '../analysis/split/hostile.js';
import { startProgram } from '../support/program.js';
import { bootRequest, tool } from '../support/requests.js';
import { startServer } from '../support/upstream.js';

const BYTES = 30e6;
const MOST_MB = 512;
/** Ten times the size may take this many times as long. */
const MOST_SLOWDOWN = 20;

const upstream = await startServer((_, response) =>
  response.setHeader('content-type', 'application/json').end('{"usage":{"input_tokens":9000}}'),
);

async function measure(request) {
  const program = await startProgram(['--upstream', upstream.url]);
  const proc = (file) => readFileSync(`/proc/${program.child.pid}/${file}`, 'utf8');
  const cpuMs = () => 10 * Number(proc('stat').split(') ')[1].split(' ')[11]);
  const send = (body, project) =>
    program.send({ request: body, headers: { 'x-bootgauge-project': project } });
  /** Requests are analysed in order, so this one's metrics show that those before it are done. */
  const settle = async (project) => {
    await send(bootRequest().request, project);
    while (!(await program.scrape()).includes(`project="${project}"`)) await setTimeout(200);
  };

  await settle('before');
  const startMs = cpuMs();
  await send(
    { tools: [tool('Read')], ...request, messages: [{ role: 'user', content: 'Hi' }, ...request.messages] },
    'hostile',
  );
  await settle('after');
  const figures = {
    ms: cpuMs() - startMs,
    mb: /VmHWM:(.*) kB/.exec(proc('status'))[1] / 1024,
    outcome: /reason="(\w+)".* [1-9]/.exec(await program.scrape())?.[1] ?? 'analysed',
  };
  await program.stop();
  return figures;
}

const inPrompt = (block) => ({ model: 'claude-haiku-4-5', messages: [{ role: 'user', content: [block] }] });
const encoded = (type, text) => inPrompt({ type, source: { type: 'base64', data: btoa(text) } });
const inTool = HOLDERS["a tool's description"];

/** A text whose JSON has about so many bytes. */
const sized = (shape, bytes) => {
  const sample = hostileText(shape, 10_000);
  return hostileText(shape, (bytes * sample.length) / Buffer.byteLength(JSON.stringify(sample)));
};

// One dash makes V8 keep a whole text in two bytes a character.
const CASES = {
  ...Object.fromEntries(
    Object.entries(SHAPES).map(([name, shape]) => [
      name,
      (bytes) => HOLDERS['a reminder'](`${sized(shape, bytes)}—`),
    ]),
  ),
  'a tool in Chinese': (bytes) => inTool(sized(['', '潮汐，'], bytes)),
  'a tool in Russian': (bytes) => inTool(sized(['', 'да '], bytes)),
  'a tool that repeats its name': (bytes) => inTool(sized(['—', 'Skill '], bytes)),
  'one word': (bytes) => inTool(sized(['—', 'ab'], bytes)),
  'many tools in Chinese': (bytes) => ({
    ...inTool(''),
    tools: Array.from({ length: bytes / 1e6 }, (_, n) => ({
      name: `T${n}`,
      description: sized([n, '潮汐，'], 1e6),
    })),
  }),
  'special tokens': (bytes) => inPrompt({ text: sized(['—', '<think>'], bytes) }),
  'pages of a PDF': (bytes) => encoded('document', '/Type/Page '.repeat(bytes / 15)),
  // Text that never repeats is the slowest to count. At full size it meets the analysis timeout.
  'random text, a tenth as much': (bytes) =>
    inPrompt({ text: randomBytes(bytes * 0.075).toString('base64') }),
};

for (const [name, make] of Object.entries(CASES).filter(([name]) => name.match(process.argv[2] ?? ''))) {
  const small = await measure(make(BYTES / 10));
  const large = await measure(make(BYTES));
  const isMet =
    large.outcome !== 'worker' && large.mb < MOST_MB && large.ms < MOST_SLOWDOWN * Math.max(small.ms, 100);
  const figures = `${small.ms.toFixed(0)} ms, then ${large.ms.toFixed(0)} ms and ${large.mb.toFixed(0)} MB`;
  console.log(`${isMet ? 'met' : 'MISSED'}: ${name}: ${figures} (${large.outcome})`);
  if (!isMet) process.exitCode = 1;
}
await upstream.close();
