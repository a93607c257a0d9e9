import type { Cut } from './cut.js';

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

export interface Part {
  /** In order, the first at 0. */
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
   * Set where the part holds users' text, in which an opening may be an imitation: `entries` in a list
   * that shows its own end, or `documents` that only the next part ends.
   */
  holds?: 'entries' | 'documents';
  /** Set where a request may have any number of these, so that a second is no sign of imitation. */
  repeats?: true;
  /** Set where the opening is so ordinary that inside a document it is the document's own. */
  isOrdinary?: true;
  /** The one kind of document that such an opening does end. */
  follows?: string;
  /** Set where a client sends this part in a user message with no reminder tags. */
  isUntagged?: true;
  /** Takes the text from the opening to the next part. */
  read(text: string, context: SplitContext): Part;
}
