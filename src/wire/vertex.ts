import { decodeSegment, openUtf8, type Protocol } from './protocol.js';

const CALL = /\/models\/([^/]+?)(?::|%3A)(streamRawPredict|rawPredict)$/i;
const OTHER_PUBLISHER = /\/publishers\/(?!anthropic\/)/;

/** Google's Vertex AI: the model and the region are in the path, and the reply is the Messages API's. */
export const vertex: Protocol = (path) => {
  const [, model, method] = CALL.exec(path) ?? [];
  // Vertex counts tokens at the same kind of path, as if that were a model.
  if (model === undefined || model === 'count-tokens' || OTHER_PUBLISHER.test(path)) return undefined;
  return {
    isRegional: /\/locations\/(?!global\/)/.test(path),
    toRequest: (body) => ({ stream: method !== 'rawPredict', ...body, model: decodeSegment(model) }),
    openReply: openUtf8,
  };
};
