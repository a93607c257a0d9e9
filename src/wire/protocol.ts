import { StringDecoder } from 'node:string_decoder';

/**
 * One way in which Messages requests and their replies travel. It takes a path, which may have any prefix,
 * and gives the endpoint there, or undefined if a POST to that path is not one of its calls of a model.
 */
export type Protocol = (path: string) => Endpoint | undefined;

/** Puts a call's request and reply in the form of the Messages API, which is all that the analysis reads. */
export interface Endpoint {
  /** Whether the provider charges more here than at its global endpoint. */
  isRegional: boolean;
  /** The body, with the fields that the provider keeps in the path. */
  toRequest(body: Record<string, unknown>): Record<string, unknown>;
  openReply(): ReplyText;
}

/** Takes each chunk of a reply, decompressed, and gives the SSE or JSON text that it completes. */
export type ReplyText = (bytes: Uint8Array) => string;

export function openUtf8(): ReplyText {
  const utf8 = new StringDecoder();
  return (bytes) => utf8.write(bytes);
}

export function decodeSegment(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}
