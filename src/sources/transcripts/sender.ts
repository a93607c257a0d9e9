import type { SentRequest } from '../../analysis/sessions/sent-request.js';
import { fieldsOf, stringOf } from '../../base/json.js';
import { canAnswer } from '../../model/model-name.js';
import type { Usage } from '../../model/usage.js';
import { BILLING_HEADER, type Block, type Headers } from '../../wire/request.js';
import type { SessionStart, TranscriptOrigin } from './origin.js';
import { blocksIn, type RecordFields } from './records.js';
import type { TranscriptReply } from './reply.js';
import type { RecordedRequest, RequestShape } from './requests.js';

// A transcript has no HTTP headers. This makes up the ones that tell who sent a request, so that a request
// gets the same profile from its transcript as from the proxy.

interface SenderDetails extends Pick<
  SentRequest,
  'headers' | 'workingDirectory' | 'sessionLocation' | 'cacheTtl'
> {
  model: string;
  metadata: RecordFields;
}

export interface TranscriptSender {
  /**
   * Whether this is a request that the client makes for itself, such as for a summary, and files as a
   * subagent.
   */
  isSideCall: boolean;
  /** Takes the lines before a reply, which may name a new model. */
  take(lines: RecordFields[]): void;
  detailsOf(
    reply: TranscriptReply,
    recorded: RecordedRequest | undefined,
    usage: Usage | null,
  ): SenderDetails;
}

const SIDE_AGENT = /^a(?:compact|prompt_suggestion|side_question)-/;

const billedSystems = new WeakMap<RequestShape, { version: unknown; system: Block[] }>();

/** A system prompt with the billing block that a transcript leaves out. The splitter reads the release from it. */
export function systemOf(shape: RequestShape, { version }: RecordFields): RequestShape['system'] {
  if (shape.system === undefined) return undefined;
  let known = billedSystems.get(shape);
  if (!known || known.version !== version) {
    const text = `${BILLING_HEADER} cc_version=${stringOf(version) ?? ''};`;
    const own = blocksIn(shape.system).filter((block) => !stringOf(block.text)?.startsWith(BILLING_HEADER));
    known = { version, system: [{ type: 'text', text }, ...own] };
    billedSystems.set(shape, known);
  }
  return known.system;
}

function cacheTtlOf(line: RecordFields, usage: Usage | null): SentRequest['cacheTtl'] {
  const asked = line.promptCacheRequested;
  if (asked === '1h' || asked === '5m') return asked;
  if (usage?.start.cache_write_1h) return '1h';
  return usage?.start.cache_write_5m ? '5m' : undefined;
}

/** `agent` is a subagent's id, or empty. */
export function createSender(origin: TranscriptOrigin, agent: string): TranscriptSender {
  const isSideCall = SIDE_AGENT.test(agent);
  const metadata =
    origin.deviceId === undefined ? {} : { user_id: JSON.stringify({ device_id: origin.deviceId }) };
  let last = { key: '', headers: {} };
  let cacheTtl: SentRequest['cacheTtl'];
  let chosenModel = '';
  let workingDirectory: string | undefined;
  let sessionStart: SessionStart | undefined;

  function roleHeaders(line: RecordFields): Headers {
    if (isSideCall) return { 'x-claude-code-request-class': 'auxiliary' };
    if (agent === '') return { 'x-claude-code-request-class': 'main' };
    return {
      'x-claude-code-request-class': 'subagent',
      'x-claude-code-agent-id': agent,
      'x-claude-code-agent-type': origin.agentType ?? stringOf(line.attributionAgent),
    };
  }

  /** The same object while nothing changes, which spares the analysis its work. */
  function headersFor(line: RecordFields, betas: string): Headers {
    // In a fork, a copied reply may name the session that it came from.
    const session = stringOf(line.requestSessionId ?? line.sessionId);
    const entrypoint = stringOf(line.entrypoint);
    const client = `claude-cli/${stringOf(line.version) ?? ''}${entrypoint ? ` (external, ${entrypoint})` : ''}`;
    const key = `${session ?? ''} ${client} ${betas}`;
    if (key !== last.key) {
      const headers = { 'user-agent': client, 'anthropic-beta': betas, 'x-claude-code-session-id': session };
      sessionStart ??= origin.sessionStartOf?.(session ?? '', workingDirectory ?? '');
      const labels = origin.labelsIn(sessionStart?.workingDirectory ?? workingDirectory);
      last = { key, headers: { ...labels, ...roleHeaders(line), ...headers } };
    }
    return last.headers;
  }

  return {
    isSideCall,
    take(lines) {
      for (const { attachment, cwd } of lines) {
        chosenModel = stringOf(fieldsOf(fieldsOf(attachment).identity).modelId) ?? chosenModel;
        // The first directory counts. Later lines name wherever the agent's shell has moved to.
        workingDirectory ??= stringOf(cwd);
      }
    },
    detailsOf({ firstLine: line, message }, recorded, usage) {
      workingDirectory ??= stringOf(line.cwd);
      const [alias = '', window] = chosenModel.split('[');
      const answered = stringOf(message.model) ?? '';
      // A reply names its model in the API's way, without the provider and the region that the request gave.
      const isChosen = alias !== '' && canAnswer(answered, alias);
      const betas = recorded?.betas ?? (isChosen && window === '1m]' ? 'context-1m' : '');
      cacheTtl = recorded?.cacheTtl ?? cacheTtlOf(line, usage) ?? cacheTtl;
      const headers = headersFor(line, betas);
      return {
        model: stringOf(recorded?.params.model ?? line.requestedModel) ?? (isChosen ? alias : answered),
        metadata,
        headers,
        workingDirectory,
        sessionLocation: sessionStart?.location,
        cacheTtl,
      };
    },
  };
}
