import { bestTokens, bootComponents, componentKey, type Boot, type ComponentKey } from '../boot.js';

/** All the rows of one component, as one. */
export interface Content extends ComponentKey {
  qwenTokens: number;
  tokens: number;
  hashes: string[];
}

/** The components that are text of the request. The others are worked out, and move with the count. */
export function contentOf(boot: Pick<Boot, 'components'>): Map<string, Content> {
  const contents = new Map<string, Content>();
  for (const row of bootComponents(boot)) {
    // A server that joined after the boot has a group, and no place in its request.
    if ((row.origin === '' && row.group === '') || row.category === 'unattributed') continue;
    if (row.qwen_tokens === 0 && row.estimated_tokens === 0) continue;
    const { category, name, plugin, group } = row;
    const key = componentKey(row);
    const content = contents.get(key) ?? {
      category,
      name,
      plugin,
      group,
      qwenTokens: 0,
      tokens: 0,
      hashes: [],
    };
    content.qwenTokens += row.qwen_tokens;
    content.tokens += bestTokens(row);
    content.hashes.push(row.hash);
    contents.set(key, content);
  }
  for (const { hashes } of contents.values()) hashes.sort();
  return contents;
}

export const isSameText = (a: Content, b: Content): boolean => a.hashes.join() === b.hashes.join();
