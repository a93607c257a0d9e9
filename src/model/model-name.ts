import { memo } from '../base/memo.js';
import { shortName } from './names.js';

/** An ARN up to its account number, and the kinds of resource whose id is a model's. */
const ARN_HEAD = /^.*?arn:[\w-]*:bedrock:[\w-]*:\d*:(?:(?:inference-profile|foundation-model)\/)?/i;
/** A Vertex resource up to the model's id. It holds the project's name or number. */
const VERTEX_HEAD = /^.*?projects\/[^/]+\/(?:locations\/[^/]+\/)?(?:publishers\/[^/]+\/models\/)?/;
const MAX_ID_LENGTH = 2048;

/** An id from a URL may still have its colons and slashes escaped. */
export const decodedId = (model: string): string =>
  model.slice(0, MAX_ID_LENGTH).trim().replace(/%3A/gi, ':').replace(/%2F/gi, '/');

/** A model as labels and the history name it: as the request does, less the user's cloud account or project. */
export const modelLabel = memo({ entries: 100, chars: MAX_ID_LENGTH }, (model) =>
  shortName(decodedId(model).replace(ARN_HEAD, '').replace(VERTEX_HEAD, '')),
);

/** `anthropic/`, `us.anthropic.`, `anthropic:`, `anthropic--`, `databricks-`, each after any route. */
const PROVIDER_PREFIX = /^(?:.*\/)?(?:(?:[a-z-]+\.)?anthropic(?:[.:]|--?)|databricks-)?(?=claude-)/;
const SNAPSHOT_SUFFIX =
  /(?:[-@]latest|@default|(?:-v\d(?=@))?[-@](?:\d{8}|\d{4}-\d\d-\d\d))?(?:-v\d+(?::\d+)?(?::\d+k)?)?$/;
/** OpenRouter's ways of serving a model at its usual price. */
const ROUTING_SUFFIX = /:(?:beta|thinking|nitro|floor|exacto)$/;
const VERSION_FIRST = /^claude-(\d+(?:-\d+)?)-([a-z]+)$/;

/**
 * One spelling for the names of one model: `us.anthropic.claude-3-7-sonnet-20250219-v1:0` is
 * `claude-sonnet-3-7`. Only a provider's prefix, a date and word order are forgiven, so a new version or
 * variant never takes the name of an old one. Other makers' models keep their names.
 */
export function plainModelName(model: string): string {
  const name = modelLabel(model)
    .toLowerCase()
    .replace(/\[1m\]$/, '')
    .replace(ROUTING_SUFFIX, '');
  if (!PROVIDER_PREFIX.test(name)) return name;
  return name
    .replace(PROVIDER_PREFIX, '')
    .replace(SNAPSHOT_SUFFIX, '')
    .replace(/(?<=\d)\.(?=\d)/, '-')
    .replace(VERSION_FIRST, 'claude-$2-$1')
    .replace(/(?<=^claude-[a-z]+-\d+)-0$/, '');
}

/** Whether a reply that names the model `answered` can be the answer to a request for `asked`. */
export const canAnswer = (answered: string, asked: string): boolean =>
  answered === asked ||
  plainModelName(answered) === plainModelName(asked) ||
  // A Bedrock application's own profile does not say which model is behind it.
  asked.includes('application-inference-profile/');
