// The signs that the client itself uses an MCP server, which no call in a request would show.

import { extensionKey, extensionsOf } from '../../model/extension.js';
import type { Claim, ComponentText, Need } from './claim.js';

/** The names that people give to the tool of `--permission-prompt-tool`, and to its server. */
const PROMPT_TOOL_NAME =
  /^mcp__(?:.*[_-])?(?:permissions?|approvals?|approver)__|__(?:approve|approval|permission|authori[sz]e)(?:[_-]?(?:prompt|request|tool|action)\w*)?$|__(?:\w+_)?(?:prompt|request|check|ask|handle)_(?:for_)?(?:permission|approval)$/i;

const MAY_ANSWER_PROMPTS: Need = { is: 'doubtful', why: 'it looks like a tool for --permission-prompt-tool' };
const MAY_BE_CHANNEL: Need = { is: 'doubtful', why: 'it looks like the reply tool of a channel' };
const IS_CHANNEL: Need = { is: 'needed', why: 'it is a channel, which sends messages with no call' };

/** The client passes a permission prompt tool the name and the input of the call that it asks about. */
const takesPrompts = (schema: string) => schema.includes('"tool_name"') && schema.includes('"input"');

/** Where there are rows of a trial, their text adds to what the names tell. */
export function serverUseOf(trialRows: ComponentText[]): Claim {
  const byText = new Map<string, Need>();
  for (const row of trialRows) {
    const [key = ''] = extensionsOf(row).slice(-1).map(extensionKey);
    if (row.category === 'mcp_tool' && takesPrompts(row.text)) byText.set(key, MAY_ANSWER_PROMPTS);
    if (row.category === 'mcp_instructions' && /<channel\b/.test(row.text)) byText.set(key, IS_CHANNEL);
  }
  return (extension) => {
    const { kind, name } = extension;
    if (kind === 'mcp_tool' && PROMPT_TOOL_NAME.test(name)) return MAY_ANSWER_PROMPTS;
    if (kind === 'mcp_tool' && name.endsWith('__reply')) return MAY_BE_CHANNEL;
    return byText.get(extensionKey(extension));
  };
}
