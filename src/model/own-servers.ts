// Some MCP servers come with the client, or with the app that starts it. No config file defines them, so
// `claude mcp remove` does not know them, and their user cannot change what they send.

import { serverId } from './names.js';

/** The command in which such a server is turned on and off, or `app` where the client has none. */
export type ServerSwitch = '/chrome' | '/ide' | '/mcp' | 'app';

const OWN_SERVERS: { id: RegExp; switchedBy: ServerSwitch }[] = [
  { id: /^claude-in-chrome$/, switchedBy: '/chrome' },
  { id: /^ide$/, switchedBy: '/ide' },
  { id: /^computer-use$/, switchedBy: '/mcp' },
  { id: /^claude_ai_/, switchedBy: '/mcp' },
  // The desktop app and the editor's extension hand these to the client as they start it.
  {
    id: /^(?:workspace|cowork|ccd_\w+|Claude_(?:Preview|Browser|in_Chrome)|claude-vscode)$/,
    switchedBy: 'app',
  },
  // Sessions in the cloud, and those that are driven from another device, have these.
  {
    id: /^(?:claude-(?:artifacts|code-remote|device|for-chrome)|remote-(?:browser|devices))$/,
    switchedBy: 'app',
  },
  // The desktop app names a connector by its id.
  { id: /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/, switchedBy: 'app' },
];

/** Undefined for a server that the user or a plugin has configured. */
export const switchOfOwnServer = (name: string): ServerSwitch | undefined =>
  OWN_SERVERS.find(({ id }) => id.test(serverId(name)))?.switchedBy;

/** A connector of claude.ai is in no config file either, but the user has added it. */
export const comesWithClient = (name: string): boolean =>
  switchOfOwnServer(name) !== undefined && !serverId(name).startsWith('claude_ai_');
