import { randomBytes } from 'node:crypto';
import type { Config } from '../config/schema.js';
import type { Boot, CalibrationMethod } from '../model/boot.js';
import { inputTotal, type Tokens } from '../model/usage.js';
import type { Headers, MessagesRequest } from '../wire/request.js';
import { identify, profileOf, type Identity } from './sessions/identity.js';
import { splitRequest } from './split/split.js';
import { calibrate } from './tokens/calibrate.js';
import type { Counted, Counter } from './tokens/counter.js';

/** A request, from the wire or from a file. */
export interface Capture {
  request: MessagesRequest;
  headers: Headers;
  /** What the server reported at the start of its reply. */
  usage: Tokens | null;
  time?: string;
  /** Whether the client's paths are those of this machine. */
  isLocal?: boolean;
}

/** A boot that waits for the server's count. It holds no text. */
export interface Draft extends Pick<Boot, 'id' | 'time' | 'profile' | 'session_id' | 'client_version'> {
  counted: Counted;
}

type AnalysisConfig = Pick<Config, 'calibration' | 'maxRows'>;

export function analyse(capture: Capture, counter: Counter, config: AnalysisConfig): Boot {
  const { request, headers, usage, time = new Date().toISOString() } = capture;
  return finishBoot(
    draftBoot(request, identify(request, headers), time, counter, config),
    usage,
    config.calibration,
  );
}

export function draftBoot(
  request: MessagesRequest,
  identity: Identity,
  time: string,
  counter: Counter,
  config: AnalysisConfig,
): Draft {
  const { rows, workingDirectory } = splitRequest(request, config);
  return {
    id: randomBytes(6).toString('hex'),
    time,
    profile: profileOf(identity, workingDirectory),
    session_id: identity.sessionId,
    client_version: identity.clientVersion,
    counted: counter.count(rows, request),
  };
}

export function finishBoot(
  { counted, ...draft }: Draft,
  usage: Tokens | null,
  method: CalibrationMethod,
): Boot {
  // No request has 0 input tokens: a server that says so has not counted them.
  const total = usage && inputTotal(usage) > 0 ? inputTotal(usage) : null;
  const { components, ...tally } = calibrate(counted, total, method);
  return {
    schema: 1,
    ...draft,
    source: 'file',
    fidelity: 'exact',
    ...tally,
    unrecognised_tokens: counted.unrecognisedTokens,
    components,
  };
}
