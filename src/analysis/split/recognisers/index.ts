import { matchesAt } from '../lines.js';
import { openingsFinder } from '../openings.js';
import type { Recogniser } from '../recogniser.js';
import { agents } from './agents.js';
import { attachment } from './attachment.js';
import { contextTrailer, userContext } from './user-context.js';
import { deferredTools } from './deferred-tools.js';
import { date, environment, model, gitStatus } from './environment.js';
import { hooks } from './hooks.js';
import { mcpInstructions } from './mcp-instructions.js';
import { OTHER_CLIENTS } from './other-clients.js';
import { memory, memoryFile, nestedFile } from './memory.js';
import { NOTES, PROMPT_SECTIONS } from './notes.js';
import { skillTags } from './skill-tags.js';
import { skills } from './skills.js';

/**
 * Every recogniser of Claude Code's text, in the order in which the client usually sends the parts. That
 * order helps to tell a real part from a user's text that imitates one.
 */
const RECOGNISERS: readonly Recogniser[] = [
  userContext,
  memory,
  nestedFile,
  memoryFile,
  hooks,
  attachment,
  environment,
  model,
  ...PROMPT_SECTIONS,
  deferredTools,
  agents,
  mcpInstructions,
  skills,
  skillTags,
  ...NOTES,
  date,
  gitStatus,
  contextTrailer,
];

export const findParts = openingsFinder(RECOGNISERS);

export const findSystemParts = openingsFinder([...RECOGNISERS, ...OTHER_CLIENTS]);

/** Finds the parts that some releases put in a tool's description. */
export const findCatalogues = openingsFinder([deferredTools, agents, skills, skillTags]);

/** The recogniser of the part that a text begins with. */
export function recogniserOf(text: string): Recogniser | undefined {
  const start = text.trimStart();
  return RECOGNISERS.find(({ opens }) => matchesAt(opens, start, 0));
}
