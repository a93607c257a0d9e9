import type { TextSizes } from './prose.js';
import type { ServerName } from './tools.js';

type Mishap = 'none' | 'break' | ServerName;

/** All that decides what a made-up client sends. */
export interface Workspace {
  project: string;
  model: string;
  entrypoint: string;
  version: string;
  system: TextSizes;
  tools: TextSizes;
  servers: ServerName[];
  /** Whether MCP tools are sent as names only. */
  toolSearch: boolean;
  agents: TextSizes;
  skills: TextSizes;
  /** The sections of each file, by its path from the project or from `~`. */
  memory: Record<string, TextSizes>;
  hookCharacters: number;
  /** What its conversations call: a tool, `skill/NAME` or `agent/NAME`. The rest is never called. */
  habits: [string, ...string[]];
  /** What spoils its cache now and then: the user's break, or a server that starts again. */
  mishaps: [Mishap, ...Mishap[]];
}

/** The story of a project: how it was a month ago, and what happened to it. */
export interface Story {
  start: Workspace;
  bootsPerDay: number;
  changes: StoryChange[];
}

export interface StoryChange {
  daysAgo: number;
  apply: (workspace: Workspace) => void;
}

export function workspaceAt({ start, changes }: Story, daysAgo: number): Workspace {
  const workspace = structuredClone(start);
  for (const change of changes) if (change.daysAgo >= daysAgo) change.apply(workspace);
  return workspace;
}
