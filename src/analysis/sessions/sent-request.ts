import type { Fidelity } from '../../model/boot.js';
import type { BootObservation, Provenance } from '../../model/observation.js';
import type { Headers, MessagesRequest } from '../../wire/request.js';
import type { Location } from '../split/location.js';
import type { LateListings } from './late-listings.js';
import type { MissSign } from './miss-signs.js';

/** A request that the client sent, with what its source knows about it. */
export interface SentRequest extends Omit<Provenance, 'messageId'> {
  timeMs: number;
  headers: Headers;
  request: MessagesRequest;
  /** Its size, decompressed. */
  bodyBytes: number;
  /** The default is `exact`. */
  fidelity?: Fidelity;
  /** Whether the client's paths are those of this machine. */
  isLocal?: boolean;

  // Only a transcript gives the fields below.
  /** When this is set, a turn is abridged to its boot's messages, the last reply and the newest messages. */
  kind?: 'boot' | 'turn';
  /** The id to give the boot. A source that sets it also recognises retries by itself. */
  bootId?: string;
  workingDirectory?: string;
  /** For a subagent that is read apart from its session: where the main agent began. */
  sessionLocation?: Location;
  cacheTtl?: BootObservation['cacheTtl'];
  /** Whether a message that the request before it had has changed or gone. */
  isRewritten?: boolean;
  /** After a rewind, the `sourceKey` of the earlier request whose reply this one follows. */
  follows?: string;
  /** What happened since the request before it that may explain a cache miss. */
  signs?: MissSign[];
  /** The skill that this subagent runs, where its parent's call has counted that use. */
  calledSkill?: string;
  /** The agent that `--agent` made the main one. */
  mainAgent?: string;
  /** Whether a boot had conversation in it that the transcript does not record. */
  hidesConversation?: boolean;
  lateListings?: LateListings;
}
