/** What pairing knows of a request or reply file. */
export interface Body {
  name: string;
  timeMs: number;
  model?: string;
  /** A request's size, or the size that a reply's input count suggests for its request. */
  requestBytes: number;
}

/** No reply takes longer, so an older request was aborted or failed. */
const LONGEST_REPLY_MS = 60 * 60 * 1000;

const isWithin = (factor: number, a: number, b: number) => a <= b * factor && b <= a * factor;

/**
 * The request that a reply answers, where no index says. Nothing in the two files joins them, so each
 * clue narrows the requests that were open, unless it would leave none. The newest of the rest is taken:
 * the others are most often its failed attempts.
 */
export function requestFor(reply: Body, requests: Body[]): Body | undefined {
  const clues: ((request: Body) => boolean)[] = [
    ({ model }) => model !== undefined && reply.model?.startsWith(model) === true,
    ({ requestBytes }) => isWithin(2, requestBytes, reply.requestBytes),
    // The next request can follow within one tick of the file system's clock.
    ({ timeMs }) => timeMs < reply.timeMs,
    ({ requestBytes }) => isWithin(1.1, requestBytes, reply.requestBytes),
  ];
  let open = requests.filter(
    ({ timeMs }) => timeMs <= reply.timeMs && timeMs > reply.timeMs - LONGEST_REPLY_MS,
  );
  for (const clue of clues) if (open.some(clue)) open = open.filter(clue);
  return open.sort((a, b) => a.timeMs - b.timeMs).at(-1);
}
