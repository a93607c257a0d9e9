import type { ExtensionName } from './extension.js';

// A trim is a change to the client's settings that takes unused things out of the boot. These types record one,
// so that it can be undone and its saving checked.

/** One value in a settings file of the client. */
export interface SettingEntry {
  path: string[];
  value: unknown;
  /** Whether it is one item of the list at `path`. The client joins the lists of all its files. */
  isItem: boolean;
}

/** An entry that a trim wrote, with what it takes to remove it from a file that was edited since. */
export interface WrittenEntry extends SettingEntry {
  /** The value that it replaced. */
  previous?: unknown;
  /** How many steps of its path the file had before the trim. */
  depthBefore: number;
}

/** Replaces `length` characters from `at`. */
export interface Splice {
  at: number;
  length: number;
  text: string;
}

export const SCOPES = ['local', 'project', 'user'] as const;
export type Scope = (typeof SCOPES)[number];

/** What `trim --apply` did to a file. It holds none of the file's own text, which may have keys in it. */
export interface FileEdit {
  path: string;
  entries: WrittenEntry[];
  /** In this order, they turn the file that has `digest` back into the one before it. */
  reverse: Splice[];
  digest: string;
  /** The file, and the folders above it, where the trim made them. Innermost first. */
  created: string[];
}

/** One thing that a trim turned off. A switch is a setting that changes how Claude works. */
export interface TrimChange {
  kind: ExtensionName['kind'] | 'switch';
  name: string;
  /** What turns it off. Null if the file had that entry already. */
  entry: SettingEntry | null;
  /** Its share of the saving. The first release did not record that. */
  tokens: number | null;
  /** What went with it, such as a plugin's skills or a server's tools. */
  parts: ExtensionName[];
  /** When `trim --restore` put it back. */
  restored_time: string | null;
}

/** An applied trim, as the data folder remembers it. */
export interface Trim {
  schema: 1;
  id: string;
  time: string;
  undone_time: string | null;
  project: string;
  scope: Scope;
  client_version: string;
  promised_tokens: number;
  /** What it took out, whether or not that was restored since. */
  removed: ExtensionName[];
  /** The same with the switches, and with what it takes to restore each. */
  changes: TrimChange[];
  /** The `rowId` of each other component that moved when it was measured. */
  also_changed: string[];
  edit: FileEdit;
}

/** Something that is turned off now. This is the public JSON form. */
export interface TrimmedThing extends Pick<TrimChange, 'kind' | 'name' | 'tokens'> {
  /** How often Claude has tried to call it since, and was refused. */
  refused_calls: number;
  /** The day of its trim. */
  day: string;
  project: string;
  scope: Scope;
  file: string;
  /** The command that puts it back. */
  restore: string;
}

/** A name that the user has asked `trim` never to propose. */
export interface KeptName {
  name: string;
  /** Null where it holds in every project. */
  project: string | null;
}

/** What real boots made of a trim. This is the public JSON form. */
export interface TrimOutcome {
  day: string;
  project: string;
  /** What a headless boot saved when it was applied. */
  promised_tokens: number;
  /** The names of what had been restored by the time of the later boot. */
  restored: string[];
  /** What the boot is smaller by, less what the trim's own entries add. Null with no boot on either side. */
  realised_tokens: number | null;
  /** Signs that a later release works against it. */
  backfire: {
    client_version: string;
    /** What the trim had taken out and the client loads again. */
    returned: string[];
    /** The client's own components that have swollen, as when a hidden text moves into them. */
    swollen: string[];
    tokens: number;
  } | null;
}
