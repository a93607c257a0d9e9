// Tells Claude Code's own system prompt from one that `--agent`, `--system-prompt` or an SDK has put in its place.

import type { ComponentKey } from './boot.js';

/** Every release's own system prompt has one of these sections. */
const OWN_SECTIONS = ['Harness', 'Doing tasks', 'Using your tools', 'Tool usage policy'];

const hasSection = (components: ComponentKey[], names: string[]) =>
  components.some(({ category, name }) => category === 'system_prompt' && names.includes(name));

export const hasOwnPrompt = (components: ComponentKey[]): boolean => hasSection(components, OWN_SECTIONS);

/** Claude Code opens with a line on who Claude is, whatever prompt follows. Another client has no such line. */
export const hasReplacedPrompt = (components: ComponentKey[]): boolean =>
  hasSection(components, ['identity']) && !hasOwnPrompt(components);
