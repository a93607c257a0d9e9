import { troubleOf, type Trouble } from '../../base/trouble.js';
import type { Quota } from '../../model/observation.js';
import { withRegion } from '../../model/region.js';
import type { Region } from '../../model/usage.js';
import { parseRequest, type BodyLimits } from '../../wire/body.js';
import { createDecoder, type Decoder } from '../../wire/decoder.js';
import type { Endpoint } from '../../wire/protocol.js';
import { endpointOf, MESSAGES } from '../../wire/protocols.js';
import { quotaOf } from '../../wire/quota.js';
import { createReplyReader, heldTooMuch, MAX_HELD_BYTES, type ReplyOutcome } from '../../wire/reply.js';
import { withBetas } from '../../wire/request.js';
import type { ExchangeEvent } from '../exchange.js';
import type { Observer, ReplyObserver } from '../sessions/observer.js';

type EventOf<Type> = Extract<ExchangeEvent, { type: Type }>;

interface FollowerOptions {
  observer: Pick<Observer, 'begin'>;
  limits: BodyLimits;
  onTrouble: (trouble: Trouble) => void;
}

/** nginx's name for a client that left before any status came. */
const CLIENT_LEFT = 499;

const secondsOf = (ms: number | undefined) => (ms === undefined ? undefined : ms / 1000);

/** This is apart from `followReply`, so that no closure keeps the request in memory while its reply streams. */
function begin(
  { body, headers, ...sent }: EventOf<'request'>,
  endpoint: Endpoint,
  { observer, limits }: FollowerOptions,
) {
  const { request, bytes } = parseRequest(body, headers['content-encoding'], limits, endpoint);
  return observer.begin({ ...sent, headers: withBetas(headers, request), request, bodyBytes: bytes });
}

function followReply(
  replyObserver: ReplyObserver,
  endpoint: Endpoint,
  region: Region | undefined,
  { limits, onTrouble }: FollowerOptions,
) {
  let quota: Quota[] | undefined;
  let status = CLIENT_LEFT;
  let decoder: Decoder | undefined;
  let chunkMs: number | undefined;
  let firstTokenSeconds: number | undefined;
  const reader = createReplyReader(
    {
      started: (start, messageId) => replyObserver.started(start, messageId),
      called: (name, input) => replyObserver.called(name, input),
      firstToken() {
        firstTokenSeconds = secondsOf(chunkMs);
      },
    },
    limits.maxNesting,
    endpoint.isRegional,
  );

  return {
    reply(event: EventOf<'reply'>): void {
      status = event.status;
      quota = quotaOf(event.headers);
      if (status < 300) decoder = createDecoder(event.contentEncoding, limits.maxDecompressedBytes, endpoint);
    },
    async data({ bytes, elapsedMs }: EventOf<'data'>): Promise<void> {
      chunkMs = elapsedMs;
      if (decoder) reader.feed(await decoder.write(bytes));
    },
    stopReading(): void {
      decoder?.close();
      decoder = undefined;
      reader.discard();
    },
    heldBytes: () => reader.heldBytes() + (decoder?.heldBytes() ?? 0),
    end({ elapsedMs }: EventOf<'end'>): void {
      decoder?.close();
      let outcome: ReplyOutcome = { usage: null, complete: false, garbled: false };
      try {
        outcome = reader.finish();
      } catch (error) {
        onTrouble(troubleOf(error, 'reply'));
      }
      const { usage, complete, garbled, messageId, errorStatus, diagnosedCause } = outcome;
      if (garbled)
        onTrouble({ type: 'error', reason: 'reply', message: 'part of a reply was not valid JSON' });
      replyObserver.ended({
        status: errorStatus ?? status,
        usage: withRegion(region, usage),
        complete,
        diagnosedCause,
        firstTokenSeconds,
        durationSeconds: secondsOf(elapsedMs),
        ...(messageId !== undefined && { messageId }),
        ...(quota && { quota }),
      });
    },
  };
}

/**
 * Returns a function that turns one source's raw events into calls on the observer. Wait for each call to end before
 * making the next. It never throws.
 */
export function createFollower(options: FollowerOptions): (event: ExchangeEvent) => Promise<void> {
  const open = new Map<string, ReturnType<typeof followReply>>();
  let heldBytes = 0;

  /** When the open replies together hold too much memory, the largest is read no further. Its usage so far counts. */
  function stopLargest(): void {
    const largest = [...open.values()].reduce((a, b) => (b.heldBytes() > a.heldBytes() ? b : a));
    heldBytes -= largest.heldBytes();
    largest.stopReading();
    options.onTrouble(troubleOf(heldTooMuch(), 'analysis'));
  }

  return async (event) => {
    const exchange = open.get(event.id);
    heldBytes -= exchange?.heldBytes() ?? 0;
    try {
      if (event.type === 'request') {
        const endpoint = endpointOf('POST', event.path) ?? MESSAGES;
        open.set(event.id, followReply(begin(event, endpoint, options), endpoint, event.region, options));
      } else if (event.type === 'reply') exchange?.reply(event);
      else if (event.type === 'data') await exchange?.data(event);
      else if (open.delete(event.id)) exchange?.end(event);
    } catch (error) {
      exchange?.stopReading();
      options.onTrouble(troubleOf(error, 'analysis'));
    }
    heldBytes += open.get(event.id)?.heldBytes() ?? 0;
    while (heldBytes > MAX_HELD_BYTES) stopLargest();
  };
}
