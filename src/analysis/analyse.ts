import { randomBytes } from 'node:crypto';
import { sum } from '../base/sums.js';
import type { Config } from '../config/schema.js';
import {
  NOT_RECORDED,
  type Boot,
  type CalibrationMethod,
  type ComponentKey,
  type Fidelity,
  type Source,
  type Tally,
} from '../model/boot.js';
import { coreKey } from '../model/names.js';
import { inputTotal, type Tokens } from '../model/usage.js';
import type { Headers, MessagesRequest } from '../wire/request.js';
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
export interface Capture {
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
    project,
    // A path that was cut from the request would keep all of that text in memory.
    location: structuredClone(split.location),
    injectedSkills: split.injectedSkills,
  };
}

export function finishBoot(
  { counted, project, location, injectedSkills, ...facts }: Draft,
  usage: Tokens | null,
  method: CalibrationMethod,
): Boot {
  // No request has 0 input tokens: a server that says so has not counted them.
  const total = usage && inputTotal(usage) > 0 ? inputTotal(usage) : null;
  const { components, ...tally } =
    facts.fidelity === 'partial'
      ? tallyPartialBoot(counted, total, method)
      : calibrate(counted, total, method);
  return { schema: 1, ...facts, ...tally, unrecognised_tokens: counted.unrecognisedTokens, components };
}

/** Where only a part of the request is known, its estimates stand, and one row has the rest of the total. */
function tallyPartialBoot(counted: Counted, total: number | null, method: CalibrationMethod): Tally {
  const known = calibrate(counted, null, 'proportional');
  if (total === null) return known;
  const unrecordedTokens = total - sum(known.components.map((row) => row.estimated_tokens));
  if (unrecordedTokens < 0) return calibrate(counted, total, method);
  const notRecorded = { ...coreKey('unattributed', NOT_RECORDED), origin: '', hash: '', qwen_tokens: 0 };
  const components = [...known.components, { ...notRecorded, estimated_tokens: unrecordedTokens }];
  const bootTokens = known.estimated_boot_tokens + unrecordedTokens;
  return {
    ...known,
    cal_source: 'auto',
    calibration: method,
    claude_total: total,
    estimated_total: total,
    boot_tokens: bootTokens,
    estimated_boot_tokens: bootTokens,
    components: components.map((row) => ({ ...row, claude_tokens: row.estimated_tokens })),
  };
}
