import type { ComponentKey } from '../../model/boot.js';
import type { Block, Tool } from '../../wire/request.js';

/** How a row reaches the model, which decides what it costs. */
export type Form =
  | { kind: 'text' }
  /** A tool, with any catalogue taken out of its description. */
  | { kind: 'tool'; tool: Tool }
  /** A part of a tool's description: the model reads it as the inside of a JSON string. */
  | { kind: 'description' }
  /** Sent but not read: the billing block, or a deferred schema that nothing has loaded. */
  | { kind: 'free' }
  /** Read, but not as text that we have: an image, a PDF, a tool that the server defines. */
  | { kind: 'opaque'; source: Block | Tool };

/** A component before it is counted. Only rows hold prompt text. Requests share rows, so none may be changed. */
export interface Row extends ComponentKey {
  origin: string;
  /** What `qwen_tokens` counts. Compact JSON for a tool; empty for a free or opaque row. */
  text: string;
  form: Form;
  /** Set on text that Claude Code added and no recogniser knows. */
  unrecognised?: true;
  /** Set on a skill's whole text, as opposed to its entry in the list. */
  isSkillBody?: true;
}
