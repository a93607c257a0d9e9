import type { SentRequest } from '../../analysis/sessions/attribution.js';
import { fieldsOf, stringOf } from '../../base/json.js';
import type { Usage } from '../../model/usage.js';
import { BILLING_HEADER, type Block, type Headers } from '../../wire/request.js';
import type { TranscriptOrigin } from './origin.js';
import { blocksIn, type Fields } from './records.js';
import type { Reply } from './reply.js';
import type { Recorded, Shape } from './requests.js';

// A transcript has no headers. This makes those that tell who sent a request, so that both sources agree on it.

interface Terms extends Pick<SentRequest, 'headers' | 'workingDirectory' | 'cacheTtl'> {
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

const SIDE_AGENT = /^a(?:compact|prompt_suggestion|side_question)-/;

const billed = new WeakMap<Shape, { version: unknown; system: Block[] }>();

/** A system prompt with the billing block that a transcript leaves out. The splitter reads the release from it. */
export function systemOf(shape: Shape, { version }: Fields): Shape['system'] {
  if (shape.system === undefined) return undefined;
  let known = billed.get(shape);
  if (!known || known.version !== version) {
    const text = `${BILLING_HEADER} cc_version=${stringOf(version) ?? ''};`;
    const own = blocksIn(shape.system).filter((block) => !stringOf(block.text)?.startsWith(BILLING_HEADER));
    billed.set(shape, (known = { version, system: [{ type: 'text', text }, ...own] }));
  }
  return known.system;
}

function cacheTtlOf(line: Fields, usage: Usage | null): SentRequest['cacheTtl'] {
  const asked = line.promptCacheRequested;
  if (asked === '1h' || asked === '5m') return asked;
  if (usage?.start.cache_write_1h) return '1h';
  return usage?.start.cache_write_5m ? '5m' : undefined;
}

/** `agent` is a subagent's id, or empty. */
export function createSender(owner: TranscriptOrigin, agent: string): Sender {
  const isSideCall = SIDE_AGENT.test(agent);
  const metadata =
    owner.deviceId === undefined ? {} : { user_id: JSON.stringify({ device_id: owner.deviceId }) };
  let last = { key: '', headers: {} };
  let cacheTtl: SentRequest['cacheTtl'];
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
      last = { key, headers: { ...owner.labelsIn(workingDirectory), ...roleHeaders(line), ...headers } };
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
      workingDirectory ??= stringOf(line.cwd);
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
        workingDirectory,
        cacheTtl,
      };
    },
  };
}
