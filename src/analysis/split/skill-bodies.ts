import type { ComponentKey } from '../../model/boot.js';
import { entryKey, isIdentifier } from '../../model/names.js';
import { innerBlocks, textOf, type MessageBlock } from './blocks.js';
import { PROMPT } from './conversation.js';
import { isReminder } from './reminders.js';
import type { Row } from './row.js';

// A skill's body is its full text, as opposed to its short entry in the list of skills. This finds the bodies
// in a request.

const COMMAND = String.raw`^<command-message>.{0,300}</command-message>\s{0,8}<command-name>/?([^<\n]{1,200})</command-name>`;
/**
 * Announces a skill that the client injects, because of an agent's `skills:` line or a mode such as
 * ultracode.
 */
const INJECTED = new RegExp(String.raw`${COMMAND}\s{0,8}<skill-format>true</skill-format>\s{0,8}$`);
const TYPED = new RegExp(COMMAND);
const BASE_FOLDER = /^Base directory for this skill: (.{0,4096})[\\/]([^\\/\n]{1,200})\n/;
const LAUNCHED = /^Launching skill: (.{1,200})$/;

/**
 * The blocks of a turn that hold a skill's whole text, which follows a block that names the skill.
 * `withCalled` adds the skills that the user or the model called to those that the client injected.
 */
export function skillBodies(turn: MessageBlock[], withCalled: boolean): Map<MessageBlock, ComponentKey> {
  const bodies = new Map<MessageBlock, ComponentKey>();
  const announced: ComponentKey[] = [];
  let next = 0;
  for (const placed of turn.filter(({ role }) => role === 'user')) {
    const injected = INJECTED.exec(placed.text ?? '')?.[1];
    const name = injected ?? (withCalled ? calledSkill(placed) : undefined);
    if (name !== undefined) {
      const key = entryKey('skill', name);
      if (injected) bodies.set(placed, key);
      if (key.name !== announced[next]?.name) announced.push(key);
      continue;
    }
    const key = announced[next];
    if (key && placed.text && !isReminder(placed.text)) {
      bodies.set(placed, key);
      next++;
    }
  }
  return bodies;
}

function calledSkill({ block, text }: MessageBlock): string | undefined {
  const result = block.type === 'tool_result' ? textOf(innerBlocks(block)[0] ?? {}) : undefined;
  const name = (TYPED.exec(text ?? '') ?? LAUNCHED.exec(result ?? ''))?.[1];
  // An MCP server's prompt is typed as a skill is.
  return name !== undefined && isIdentifier(name) && !name.startsWith('mcp__') ? name : undefined;
}

export function skillsInjected(rows: Row[]): ComponentKey[] {
  const skills = [...rows.filter((row) => row.isSkillBody), ...forkedSkill(rows)];
  const byName = new Map<string, ComponentKey>();
  for (const { category, name, plugin, group } of skills) byName.set(name, { category, name, plugin, group });
  return [...byName.values()];
}

/**
 * A forked skill runs in a subagent, and its body is that subagent's whole prompt. Only its folder names it.
 * A plugin's skill has the plugin's name higher up in that path.
 */
function forkedSkill(rows: Row[]): ComponentKey[] {
  const first = rows.find(({ category }) => category === 'conversation');
  const [, above = '', folder] = (first?.name === PROMPT && BASE_FOLDER.exec(first.text)) || [];
  if (folder === undefined) return [];
  const steps = above.split(/[\\/]/);
  const ofPlugin = rows.find(
    ({ category, name, plugin }) =>
      category === 'skill' && name === `${plugin}:${folder}` && steps.includes(plugin),
  );
  return [ofPlugin && steps.at(-2) !== '.claude' ? ofPlugin : entryKey('skill', folder)];
}
