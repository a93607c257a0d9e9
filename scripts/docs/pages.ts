import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import { metricsTables } from './metrics.js';
import { settingsTables } from './settings.js';

const page = (name: string, block: string, write: () => string) => ({
  name,
  path: fileURLToPath(new URL(`../../docs/${name}`, import.meta.url)),
  block,
  write,
});

export const GENERATED_PAGES = [
  page('metrics.md', 'metrics', metricsTables),
  page('configuration.md', 'settings', settingsTables),
];

/** A page with its generated block written afresh, as the formatter would leave it. */
export async function regenerate({ path, block, write }: ReturnType<typeof page>): Promise<string> {
  const text = readFileSync(path, 'utf8');
  const open = `<!-- generated: ${block} -->`;
  const close = '<!-- /generated -->';
  const start = text.indexOf(open);
  const end = text.indexOf(close, start);
  if (start < 0 || end < 0) throw new Error(`${path} must hold ${open} and, after it, ${close}`);
  const filled = `${text.slice(0, start)}${open}\n\n${write()}\n${text.slice(end)}`;
  return format(filled, { ...(await resolveConfig(path)), filepath: path });
}
