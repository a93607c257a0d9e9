import { randomBytes } from 'node:crypto';
import type { Config } from '../config/schema.js';
import type { Boot, CalibrationMethod, ComponentKey, Fidelity, Source, Tally } from '../model/boot.js';
import { inputTotal, type Tokens } from '../model/usage.js';
import type { Headers, MessagesRequest } from '../wire/request.js';
import { tallyPartialBoot, type RemainderClues } from './partial-boot.js';
import { identify, profileOf, type Identity } from './sessions/identity.js';
import { projectOf, type Project } from './sessions/project.js';
import type { Location } from './split/location.js';
import { readMachine } from '../client/machine.js';
import { splitRequest } from './split/split.js';
import { calibrate } from './tokens/calibrate.js';
import type { Counted, Counter } from './tokens/counter.js';

// Turns a request into a boot, in two steps. `draftBoot` splits it into components and estimates their
// tokens. `finishBoot` calibrates those to the server's count, which comes only with the reply.

/** A request, from the wire or from a file. */
export interface Capture extends RemainderClues {
  request: MessagesRequest;
  headers: Headers;
  /** What the server reported at the start of its reply. */
  usage: Tokens | null;
  time?: string;
  /** The default is `file`. */
  source?: Source;
  /** The default is `exact`. */
  fidelity?: Fidelity;
  /** Whether the client's paths are those of this machine. */
  isLocal?: boolean;
  /** Used when the request does not name its working directory. */
  workingDirectory?: string;
}

/** A boot that waits for the server's count. It holds no text. */
export interface Draft extends Omit<Boot, keyof Tally | 'schema' | 'unrecognised_tokens'> {
  counted: Counted;
  clues: RemainderClues;
  project: Project;
  location: Location;
  injectedSkills: ComponentKey[];
}

type AnalysisConfig = Pick<Config, 'calibration' | 'maxRows'>;

export function analyse(capture: Capture, counter: Counter, config: AnalysisConfig): Boot {
  const draft = draftBoot(capture, identify(capture.request, capture.headers), counter, config);
  return finishBoot(draft, capture.usage, config.calibration);
}

export function draftBoot(
  capture: Omit<Capture, 'usage' | 'headers'>,
  identity: Identity,
  counter: Counter,
  { maxRows }: AnalysisConfig,
): Draft {
  const { request, isLocal, workingDirectory } = capture;
  const split = splitRequest(request, {
    maxRows,
    workingDirectory,
    lookUp: isLocal ? readMachine : undefined,
  });
  const project = projectOf(identity, split.location, isLocal);
  return {
    id: randomBytes(6).toString('hex'),
    time: capture.time ?? new Date().toISOString(),
    profile: profileOf(identity, project.name),
    session_id: identity.sessionId,
    client_version: identity.clientVersion,
    source: capture.source ?? 'file',
    fidelity: capture.fidelity ?? 'exact',
    ...(split.pendingServers.length > 0 && { pending_servers: split.pendingServers }),
    counted: counter.count(split.rows, request),
    clues: { hidesConversation: capture.hidesConversation, earlierBootTokens: capture.earlierBootTokens },
    project,
    // A path that was cut from the request would keep all of that text in memory.
    location: structuredClone(split.location),
    injectedSkills: split.injectedSkills,
  };
}

export function finishBoot(
  { counted, clues, project, location, injectedSkills, ...facts }: Draft,
  usage: Tokens | null,
  method: CalibrationMethod,
): Boot {
  // No request has 0 input tokens: a server that says so has not counted them.
  const total = usage && inputTotal(usage) > 0 ? inputTotal(usage) : null;
  const { components, ...tally } =
    facts.fidelity === 'partial'
      ? tallyPartialBoot(counted, total, method, clues)
      : calibrate(counted, total, method);
  return { schema: 1, ...facts, ...tally, unrecognised_tokens: counted.unrecognisedTokens, components };
}
