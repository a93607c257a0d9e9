import type { Source } from '../model/boot.js';
import type { Region } from '../model/usage.js';
import type { Headers } from '../wire/request.js';

/** The only request headers that are copied for analysis. No credential is among them. */
export const COPIED_HEADERS = [
  'anthropic-beta',
  'content-encoding',
  'user-agent',
  'x-bootgauge-project',
  'x-bootgauge-user',
  'x-claude-code-agent-id',
  'x-claude-code-agent-type',
  'x-claude-code-request-class',
  'x-claude-code-session-id',
  'x-opencode-session-id',
  'x-parent-session-id',
  'x-session-affinity',
] as const;

/**
 * A copy of one Messages request and its reply, as raw bytes, in the order `request`, `reply`,
 * any number of `data`, `end`. The proxy and the folder watcher both speak this.
 */
export type ExchangeEvent = { id: string } & (
  | {
      type: 'request';
      timeMs: number;
      headers: Headers;
      /** The analysis frees or moves a large body's memory, so it must have a buffer of its own that nothing else uses. */
      body: Uint8Array;
      /** With no query. It tells the protocol, which without it is Messages. */
      path?: string;
      /** The region that the upstream's host shows. */
      region?: Region;
      source?: Source;
      sourceKey?: string;
      /** The client is on this machine, so the paths in its request can be looked at. */
      isLocal?: boolean;
    }
  | { type: 'reply'; status: number; contentEncoding?: string; headers?: Headers }
  | { type: 'data'; bytes: Uint8Array; elapsedMs?: number }
  | { type: 'end'; elapsedMs?: number }
);
