import type { Cut } from './cut.js';

// The client's text is a series of parts, such as the memory files or the list of skills. A recogniser knows
// one kind of part and cuts it into components. They are all listed in recognisers/index.ts.

export interface MemoryFile {
  path: string;
  /** What the client says of it, such as that it is the user's auto-memory. */
  scope: string;
}

/** What the rest of the request tells about a text. */
export interface SplitContext {
  /** Whether the request has a tool, loaded or deferred, that may come from the server with this id. */
  hasServer(id: string): boolean;
  /** Refuses the request once it has been cut too often, before any more of it is read. */
  countCuts(count: number): void;
  /** Whether the client is known to put the description of a user's skill on one line. */
  joinsLines: boolean;
  /** The kinds of part that have been read so far. */
  found: Set<string>;
  memoryFiles: MemoryFile[];
}

export interface RecognisedPart {
  /** Where each of the part's components begins, in order. The first is at 0. */
  cuts: Cut[];
  /** Where the part ends, if that is before the end of the text. */
  end?: number;
}

/** Knows one kind of part by its opening words, wherever it stands. */
export interface Recogniser {
  /** The category of its rows; for the environment and for reminders, their name. */
  kind: string;
  /** Matches the part's opening. Its flags are `my`, as it is tried at the start of each line. */
  opens: RegExp;
  /**
   * Set if the part holds text that users wrote, which may imitate another part's opening. `entries` is a
   * list whose end can be seen. `documents` run on until the next part begins.
   */
  holds?: 'entries' | 'documents';
  /** Set where a request may have any number of these, so that a second is no sign of imitation. */
  repeats?: true;
  /** Set where the opening is so ordinary that inside a document it is the document's own. */
  isOrdinary?: true;
  /** The one kind of document that an ordinary opening does end. */
  follows?: string;
  /** Set where a client sends this part in a user message with no reminder tags. */
  isUntagged?: true;
  /** Takes the text from the opening to the next part. */
  read(text: string, context: SplitContext): RecognisedPart;
}
