import { readFileSync } from 'node:fs';
import { bootRequest, prose, tool } from '../../support/requests.js';

// A client with faults that no pinned release has. It reads settings as the real one does.

export const TOOLS = Array.from({ length: 100 }, (_, at) => `Gadget${at}`);

/** `offered` replaces the tools and skills that the settings act on. */
export function bootUnder(settings, quirks = {}, { offered = quirks.boot?.offered, ...more } = {}) {
  const denied = settings
    .flatMap((one) => one.permissions?.deny ?? [])
    .filter((name) => name !== quirks.ignored);
  const overrides = Object.assign({}, ...settings.map((one) => one.skillOverrides));
  const isGone = (name) => denied.includes(name) || (name === 'Read' && denied.includes(quirks.takesRead));
  const isSwollen = denied.includes(quirks.trap) || overrides[quirks.trap] === 'user-invocable-only';
  const { tools, skills } = offered ?? {
    tools: [
      tool('Bash', prose(isSwollen ? 300 : 5)),
      ...['Read', ...TOOLS].map((name) => tool(name, prose(2))),
    ],
    skills: { logbook: prose(3), muster: prose(3) },
  };
  const hasAutoMemory = settings.every((one) => one.autoMemoryEnabled !== false);
  return bootRequest({
    entrypoint: 'sdk-cli',
    version: quirks.version,
    system: `You help.${hasAutoMemory ? `\n\n# Memory\n${prose(10)}` : ''}`,
    tools: tools.filter(({ name }) => !isGone(name)),
    skills: Object.fromEntries(
      Object.entries(skills).filter(([name]) => overrides[name] !== 'user-invocable-only'),
    ),
    ...{ mcpTools: [], deferred: [], instructions: {}, agents: {} },
    ...quirks.boot,
    ...more,
  });
}

export async function main(quirks) {
  const after = (flag) => process.argv[process.argv.indexOf(flag) + 1];
  const files = [
    ...(quirks.readsFiles === false ? [] : ['.claude/settings.json', '.claude/settings.local.json']),
    after('--settings'),
  ];
  const settings = files.flatMap((path) => {
    try {
      return JSON.parse(readFileSync(path, 'utf8'));
    } catch {
      return [];
    }
  });
  const { request, headers } = bootUnder(settings, quirks, { prompt: after('-p') });
  await fetch(`${process.env.ANTHROPIC_BASE_URL}/v1/messages`, {
    method: 'POST',
    headers,
    body: JSON.stringify(request),
  });
}
