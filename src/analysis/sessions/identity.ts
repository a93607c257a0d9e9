import { hash } from 'node:crypto';
import { isObject, stringOf } from '../../base/json.js';
import { modelLabel } from '../../model/model-name.js';
import { shortName } from '../../model/names.js';
import { MAIN_AGENT, OPENCODE, SUBAGENT, UNKNOWN, type Profile } from '../../model/profile.js';
import { regionOfId } from '../../model/region.js';
import type { Region } from '../../model/usage.js';
import { BILLING_HEADER, type Headers, type MessagesRequest } from '../../wire/request.js';

const TEAMMATE = 'teammate';

/** In releases that send no header to say so, only a subagent's system prompt has this. */
const SUBAGENT_NOTE = '\n- Agent threads always have their cwd reset';

/** A teammate in a terminal of its own is a client like any other, but for this section. */
const TEAMMATE_SECTION = '# Agent Teammate Communication\n';

/** Who sent a request. */
export interface Identity {
  /** All of the profile but the project, which may need the request to be split. */
  profile: Omit<Profile, 'project'>;
  /** The project, where a header names it. */
  project?: string;
  /** Digest of the client's device id. */
  device: string;
  sessionId: string | null;
  /** Tells the subagents of one session apart. */
  agentId?: string;
  clientVersion: string;
  /** The region that the model's id shows. The profile's label may have lost it with the account number. */
  region?: Region;
}

export function identify(request: MessagesRequest, headers: Headers): Identity {
  const billing = billingFields(request);
  const [, version, entrypoint] =
    /^claude-(?:cli|code)\/([\w.-]+)(?: \([^,)]*, ([\w.-]+))?/.exec(headers['user-agent'] ?? '') ?? [];
  const { device, session } = userIdOf(request);
  const deviceDigest = device ? hash('sha256', device).slice(0, 8) : UNKNOWN;
  const region = regionOfId(request.model);
  const identity = {
    profile: {
      user: label(headers['x-bootgauge-user']) ?? deviceDigest,
      agent: agentOf(request, headers, billing),
      entrypoint: label(billing.get('cc_entrypoint') ?? entrypoint) ?? UNKNOWN,
      model: label(modelLabel(request.model)) ?? UNKNOWN,
    },
    project: label(headers['x-bootgauge-project']),
    device: deviceDigest,
    agentId: label(headers['x-claude-code-agent-id']),
    sessionId: label(headers['x-claude-code-session-id'] ?? session) ?? null,
    clientVersion: label(/^\d+\.\d+\.\d+/.exec(billing.get('cc_version') ?? '')?.[0] ?? version) ?? UNKNOWN,
    ...(region && { region }),
  };
  return headers['user-agent']?.startsWith('opencode/') ? asOpenCode(identity, headers) : identity;
}

/** OpenCode has headers of its own. It runs a subagent as another session, which names its parent. */
function asOpenCode(identity: Identity, headers: Headers): Identity {
  const session = label(headers['x-opencode-session-id'] ?? headers['x-session-affinity']);
  const parent = label(headers['x-parent-session-id']);
  const version = /^opencode\/(?:[a-z]+\/)?(\d[\w.-]*)/.exec(headers['user-agent'] ?? '')?.[1];
  return {
    ...identity,
    profile: { ...identity.profile, agent: parent ? SUBAGENT : MAIN_AGENT, entrypoint: OPENCODE },
    sessionId: parent ?? session ?? identity.sessionId,
    agentId: parent && session,
    clientVersion: label(version) ?? UNKNOWN,
  };
}

const identities = new WeakMap<
  Headers,
  Pick<MessagesRequest, 'model' | 'system'> & { metadata: unknown; identity: Identity }
>();

/** As `identify`, for a source that gives the same objects again while they are unchanged. */
export function identifyShared(request: MessagesRequest, headers: Headers): Identity {
  const { model, system, metadata } = request;
  const last = identities.get(headers);
  if (last?.model === model && last.system === system && last.metadata === metadata) return last.identity;
  const identity = identify(request, headers);
  identities.set(headers, { model, system, metadata, identity });
  return identity;
}

export const folderName = (path: string | undefined): string | undefined =>
  label(path?.split(/[\\/]/).findLast((name) => name !== ''));

export const profileOf = (identity: Identity, projectFolder: string | undefined): Profile => ({
  project: identity.project ?? folderName(projectFolder) ?? UNKNOWN,
  ...identity.profile,
});

const label = (value: string | undefined) => (value?.trim() ? shortName(value.trim()) : undefined);

export const systemTexts = ({ system }: MessagesRequest): string[] =>
  typeof system === 'string'
    ? [system]
    : (system ?? []).map((block) => stringOf(block.text)).filter((text) => text !== undefined);

/** The client opens its system prompt with a line of `name=value;` fields, such as its version. */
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

function agentOf(request: MessagesRequest, headers: Headers, billing: Map<string, string>): string {
  const hasSection = (text: string) =>
    text.startsWith(TEAMMATE_SECTION) || text.includes(`\n${TEAMMATE_SECTION}`);
  if (systemTexts(request).some(hasSection)) return TEAMMATE;
  return isSubagent(request, headers, billing) ? subagentType(headers) : MAIN_AGENT;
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
