import { hash } from 'node:crypto';
import { isObject, stringOf } from '../../base/json.js';
import { shortName } from '../../model/names.js';
import { MAIN_AGENT, UNKNOWN, type Profile } from '../../model/profile.js';
import type { Headers, MessagesRequest } from '../../wire/request.js';

export const BILLING_HEADER = 'x-anthropic-billing-header:';
export const SUBAGENT = 'subagent';

/** In releases that send no header to say so, only a subagent's system prompt has this. */
const SUBAGENT_NOTE = '\n- Agent threads always have their cwd reset';

/** Who sent a request. */
export interface Identity {
  /** All of the profile but the project, which may need the request to be split. */
  profile: Omit<Profile, 'project'>;
  /** The project, where a header names it. */
  project?: string;
  sessionId: string | null;
  clientVersion: string;
}

export function identify(request: MessagesRequest, headers: Headers): Identity {
  const billing = billingFields(request);
  const [, version, entrypoint] =
    /^claude-(?:cli|code)\/([\w.-]+)(?: \([^,)]*, ([\w.-]+))?/.exec(headers['user-agent'] ?? '') ?? [];
  const { device, session } = userIdOf(request);
  return {
    profile: {
      user: label(headers['x-bootgauge-user']) ?? (device ? hash('sha256', device).slice(0, 8) : UNKNOWN),
      agent: isSubagent(request, headers, billing) ? subagentType(headers) : MAIN_AGENT,
      entrypoint: label(billing.get('cc_entrypoint') ?? entrypoint) ?? UNKNOWN,
      model: label(request.model) ?? UNKNOWN,
    },
    project: label(headers['x-bootgauge-project']),
    sessionId: label(headers['x-claude-code-session-id'] ?? session) ?? null,
    clientVersion: label(/^\d+\.\d+\.\d+/.exec(billing.get('cc_version') ?? '')?.[0] ?? version) ?? UNKNOWN,
  };
}

export function profileOf(identity: Identity, workingDirectory: string | undefined): Profile {
  const folder = label(workingDirectory?.split(/[\\/]/).findLast((name) => name !== ''));
  return { project: identity.project ?? folder ?? UNKNOWN, ...identity.profile };
}

const label = (value: string | undefined) => (value?.trim() ? shortName(value.trim()) : undefined);

export const systemTexts = ({ system }: MessagesRequest): string[] =>
  typeof system === 'string' ? [system] : (system ?? []).flatMap((block) => stringOf(block.text) ?? []);

function billingFields(request: MessagesRequest): Map<string, string> {
  const line = systemTexts(request).find((text) => text.startsWith(BILLING_HEADER)) ?? '';
  const fields = line.slice(0, 1000).matchAll(/(\w+)=([^;\s]*)/g);
  return new Map([...fields].map(([, name = '', value = '']) => [name, value]));
}

/** `metadata.user_id` is JSON, or `user_<device>_account_<account>_session_<session>`, or another client's. */
function userIdOf({ metadata }: MessagesRequest): { device?: string; session?: string } {
  const id = (isObject(metadata) ? stringOf(metadata.user_id) : undefined)?.slice(0, 4096) ?? '';
  if (id.startsWith('{')) {
    const field = (name: string) => new RegExp(`"${name}"\\s*:\\s*"([^"]+)"`).exec(id)?.[1];
    return { device: field('device_id'), session: field('session_id') };
  }
  const [, device = id, session] = /^user_([^_]+)_account_[^_]*_session_(.+)/.exec(id) ?? [];
  return { device, session };
}

function isSubagent(request: MessagesRequest, headers: Headers, billing: Map<string, string>): boolean {
  const requestClass = headers['x-claude-code-request-class'];
  if (requestClass === MAIN_AGENT || requestClass === SUBAGENT) return requestClass === SUBAGENT;
  if (headers['x-claude-code-agent-id'] || billing.get('cc_is_subagent') === 'true') return true;
  return systemTexts(request).some((text) => text.includes(SUBAGENT_NOTE));
}

/** The client names its own agents in a header, and calls all of the user's `custom`. */
function subagentType(headers: Headers): string {
  const type = label(headers['x-claude-code-agent-type']);
  return type === undefined || type === 'custom' || type === MAIN_AGENT ? SUBAGENT : type;
}
