import { CORE, type ComponentKey } from '../boot.js';
import { compareReleases } from '../models.js';

// Nothing in a request marks the agents and skills that come with the client, so they are known by name and place.

const namesIn = (text: string) => new Set(text.split(/\s+/));

const AGENTS = namesIn(
  'claude claude-code-guide Explore general-purpose output-style-setup Plan statusline-setup',
);

const SKILLS = namesIn(`artifact-capabilities artifact-design artifact-diagramming claude-api claude-code-docs
  claude-developer-platform claude-in-chrome dataviz fewer-permission-prompts keybindings-help
  less-permission-prompts plugin-authoring run-skill-generator update-config workflow-authoring`);

/** Names that the client uses in some release, but that users also give to their own agents and skills. */
const COMMON_AGENTS = namesIn('Bash fork magic-docs verification web-fetch worker');
const COMMON_SKILLS = namesIn(`batch code-review debug deep-research init insights loop pr-comments review run
  schedule security-review simplify statusline team-onboarding verify`);

/** From this release on, the client's skills come last in the list. Earlier ones mix the user's in among them. */
const FIRST_TO_LIST_OWN_LAST = '2.1.131';

const isKnownSkill = (skill: ComponentKey | undefined) =>
  skill !== undefined && (SKILLS.has(skill.name) || COMMON_SKILLS.has(skill.name));

const listsOwnLast = (release = FIRST_TO_LIST_OWN_LAST) =>
  compareReleases(release, FIRST_TO_LIST_OWN_LAST) >= 0;

const hasNoPrefix = ({ name, plugin }: ComponentKey) => plugin === CORE && !name.includes(':');

const entriesOf = (category: 'agent' | 'skill', components: ComponentKey[]) =>
  components.filter((component) => component.category === category);

/** The client's own agents and skills, those of a release that we have never seen included. */
export function bundledIn(components: ComponentKey[], release?: string): ComponentKey[] {
  const skills = entriesOf('skill', components);
  // A common name may be the user's own skill. The client's come in a run, which no prefixed name interrupts.
  const isSure = (skill: ComponentKey, at: number) =>
    SKILLS.has(skill.name) ||
    (isKnownSkill(skill) && (isKnownSkill(skills[at - 1]) || isKnownSkill(skills[at + 1])));
  const last = skills.findLastIndex(isKnownSkill);
  const afterPrefixed = skills.findLastIndex((skill, at) => at < last && !hasNoPrefix(skill)) + 1;
  const first = skills.findIndex((skill, at) => at >= afterPrefixed && isSure(skill, at));
  const isInTail = (at: number) => listsOwnLast(release) && first >= 0 && at >= first && at <= last;
  return [
    ...entriesOf('agent', components).filter(({ name }) => AGENTS.has(name)),
    ...skills.filter((skill, at) => isSure(skill, at) || isInTail(at)),
  ];
}

/** What `bundledIn` finds, and also the agents and skills that are likely the client's if a release added or removed them. */
export function likelyBundledIn(components: ComponentKey[], release: string): ComponentKey[] {
  const skills = entriesOf('skill', components);
  // The user's own skills come before the plugins', so those after are the client's.
  const afterPlugins = skills.findLastIndex(({ plugin }) => plugin !== CORE) + 1;
  const tail = afterPlugins > 0 && listsOwnLast(release) ? skills.slice(afterPlugins) : [];
  return [
    ...bundledIn(components, release),
    ...entriesOf('agent', components).filter(({ name }) => COMMON_AGENTS.has(name)),
    ...skills.filter(isKnownSkill),
    ...(tail.some(isKnownSkill) ? tail.filter(hasNoPrefix) : []),
  ];
}
