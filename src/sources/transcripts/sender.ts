import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import type { Sent } from '../../analysis/sessions/attribution.js';
import { fieldsOf, stringOf } from '../../base/json.js';
import { createRecent } from '../../base/recent.js';
import type { Usage } from '../../model/usage.js';
import type { Headers } from '../../wire/request.js';
import { parseLine, type Fields } from './records.js';
import type { Reply } from './reply.js';
import type { Recorded } from './requests.js';

// A transcript has no headers. This makes those that tell who sent a request, so that both sources agree on it.

/** What the files around a transcript say of it. */
export interface Owner {
  /** The client's id for this installation, from which the `user` label is made. */
  deviceId?: string;
  /** Labels that the client's settings send as headers. */
  headers: Headers;
  agentType?: string;
}

interface Terms extends Pick<Sent, 'headers' | 'workingDirectory' | 'cacheTtl'> {
  model: string;
  metadata: Fields;
}

export interface Sender {
  /** Whether it is the client's own errand, such as a summary, which it files as a subagent. */
  isSideCall: boolean;
  /** Takes the lines before a reply, which may name a new model. */
  take(lines: Fields[]): void;
  termsOf(reply: Reply, recorded: Recorded | undefined, usage: Usage | null): Terms;
}

const MAX_SETTINGS_BYTES = 64 * 2 ** 20;
const LABEL_HEADER = /^(x-bootgauge-(?:user|project)):(.*)$/gim;
const SIDE_AGENT = /^a(?:compact|prompt_suggestion|side_question)-/;

function readFields(path: string): Fields {
  try {
    const stats = statSync(path);
    return (stats.isFile() && stats.size < MAX_SETTINGS_BYTES && parseLine(readFileSync(path))) || {};
  } catch {
    return {};
  }
}

/** The client's config directory, which has `projects` in it. */
function configFolderOf(path: string): string | undefined {
  for (let folder = dirname(path); dirname(folder) !== folder; folder = dirname(folder)) {
    if (basename(folder) === 'projects') return dirname(folder);
  }
  return undefined;
}

const installations = createRecent<Owner>(100);

/** Of `.claude.json`, which may also hold credentials, only the device id is kept. */
function installationAt(folder: string): Owner {
  const beside = `${folder}.json`;
  const isDefault = basename(folder) === '.claude' && existsSync(beside);
  const deviceId = stringOf(readFields(isDefault ? beside : join(folder, '.claude.json')).userID);
  const custom =
    stringOf(fieldsOf(readFields(join(folder, 'settings.json')).env).ANTHROPIC_CUSTOM_HEADERS) ?? '';
  const labels = [...custom.matchAll(LABEL_HEADER)].map(
    ([, name = '', value]) => [name.toLowerCase(), value] as const,
  );
  const owner = { deviceId, headers: Object.fromEntries(labels) };
  // A new installation writes its id a moment after its first transcript.
  if (deviceId !== undefined) installations.set(folder, owner);
  return owner;
}

/** `user` is a label to give in place of the installation's. */
export function ownerOf(path: string, user: string | null = null): Owner {
  path = resolve(path);
  const folder = configFolderOf(path);
  const { deviceId, headers = {} } = folder ? (installations.get(folder) ?? installationAt(folder)) : {};
  const meta = basename(path).startsWith('agent-') ? readFields(path.replace(/\.jsonl$/, '.meta.json')) : {};
  return {
    deviceId,
    headers: user === null ? headers : { ...headers, 'x-bootgauge-user': user },
    agentType: stringOf(meta.agentType),
  };
}

function cacheTtlOf(line: Fields, usage: Usage | null): Sent['cacheTtl'] {
  const asked = line.promptCacheRequested;
  if (asked === '1h' || asked === '5m') return asked;
  if (usage?.start.cache_write_1h) return '1h';
  return usage?.start.cache_write_5m ? '5m' : undefined;
}

/** `agent` is a subagent's id, or empty. */
export function createSender(owner: Owner, agent: string): Sender {
  const isSideCall = SIDE_AGENT.test(agent);
  const metadata =
    owner.deviceId === undefined ? {} : { user_id: JSON.stringify({ device_id: owner.deviceId }) };
  let last = { key: '', headers: {} };
  let cacheTtl: Sent['cacheTtl'];
  let chosenModel = '';
  let workingDirectory: string | undefined;

  function roleHeaders(line: Fields): Headers {
    if (isSideCall) return { 'x-claude-code-request-class': 'auxiliary' };
    if (agent === '') return { 'x-claude-code-request-class': 'main' };
    return {
      'x-claude-code-request-class': 'subagent',
      'x-claude-code-agent-id': agent,
      'x-claude-code-agent-type': owner.agentType ?? stringOf(line.attributionAgent),
    };
  }

  /** The same object while nothing changes, which spares the analysis its work. */
  function headersOf(line: Fields, betas: string): Headers {
    // In a fork, a copied reply may name the session that it came from.
    const session = stringOf(line.requestSessionId ?? line.sessionId);
    const entrypoint = stringOf(line.entrypoint);
    const client = `claude-cli/${stringOf(line.version) ?? ''}${entrypoint ? ` (external, ${entrypoint})` : ''}`;
    const key = `${session ?? ''} ${client} ${betas}`;
    if (key !== last.key) {
      const headers = { 'user-agent': client, 'anthropic-beta': betas, 'x-claude-code-session-id': session };
      last = { key, headers: { ...owner.headers, ...roleHeaders(line), ...headers } };
    }
    return last.headers;
  }

  return {
    isSideCall,
    take(lines) {
      for (const { attachment, cwd } of lines) {
        chosenModel = stringOf(fieldsOf(fieldsOf(attachment).identity).modelId) ?? chosenModel;
        // Later lines have wherever the agent's shell has gone.
        workingDirectory ??= stringOf(cwd);
      }
    },
    termsOf({ line, message }, recorded, usage) {
      const [alias = '', window] = chosenModel.split('[');
      const answered = stringOf(message.model) ?? '';
      // A request may name a model without the date that its reply has.
      const isChosen = answered === alias || answered.replace(/-\d{8}$/, '') === alias;
      const betas = recorded?.betas ?? (isChosen && window === '1m]' ? 'context-1m' : '');
      cacheTtl = recorded?.cacheTtl ?? cacheTtlOf(line, usage) ?? cacheTtl;
      return {
        model: stringOf(recorded?.params.model ?? line.requestedModel) ?? (isChosen ? alias : answered),
        metadata,
        headers: headersOf(line, betas),
        workingDirectory: workingDirectory ?? stringOf(line.cwd),
        cacheTtl,
      };
    },
  };
}
