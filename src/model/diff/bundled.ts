import { CORE, type ComponentKey } from '../boot.js';

// Nothing in a request marks the agents and skills that come with the client, so they are known by name.
const AGENTS = new Set([
  'claude',
  'claude-code-guide',
  'Explore',
  'general-purpose',
  'output-style-setup',
  'Plan',
  'statusline-setup',
]);

const SKILLS = new Set(
  (
    'claude-api code-review dataviz deep-research fewer-permission-prompts init keybindings-help loop ' +
    'plugin-authoring review run security-review simplify update-config verify workflow-authoring'
  ).split(' '),
);

/** The client's own agents and skills. It lists its skills last, which gives away those of a new release. */
export function bundledIn(components: ComponentKey[]): ComponentKey[] {
  const skills = components.filter(({ category, plugin }) => category === 'skill' && plugin === CORE);
  // One known name may be the user's own skill; two in a row are the start of the client's.
  const first = skills.findIndex(
    ({ name }, at) => SKILLS.has(name) && SKILLS.has(skills[at + 1]?.name ?? ''),
  );
  return [
    ...components.filter(({ category, name }) => category === 'agent' && AGENTS.has(name)),
    ...skills.filter(({ name }, at) => SKILLS.has(name) || (first >= 0 && at >= first)),
  ];
}
