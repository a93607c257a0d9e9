// What the history cannot tell to be unused, because the client may use it with no call that a request shows.

import { extensionKey, extensionsOf } from '../../model/extension.js';
import type { ExtensionSet } from './usage.js';

/** Maps the key of each doubtful extension to the reason. `findProtections` takes the result. */
export function findDoubts(extensionSets: ExtensionSet[]): Map<string, string> {
  const doubts = new Map<string, string>();
  for (const { boot } of extensionSets) {
    for (const extension of boot.components.flatMap(extensionsOf)) {
      if (extension.kind === 'mcp_tool' && /permission_?prompt|approval_?prompt/i.test(extension.name)) {
        doubts.set(extensionKey(extension), 'it may answer the permission prompts of headless runs');
      }
    }
  }
  return doubts;
}
