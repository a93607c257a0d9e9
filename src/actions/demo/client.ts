import type { StoryChange, Workspace } from './workspace.js';

/** What the client itself brings to every project. The sizes are near those of real releases. */
export const CLIENT = {
  version: '2.1.331',
  system: { Harness: 2600, 'Working style': 1700, Memory: 1500, 'Context management': 600 },
  tools: {
    Agent: 4300,
    Bash: 3900,
    Edit: 1000,
    Glob: 600,
    Grep: 2300,
    Read: 2000,
    Skill: 1700,
    WebFetch: 1100,
    Write: 650,
  },
  agents: { Explore: 450, 'general-purpose': 300, Plan: 250 },
  skills: { init: 60, 'code-review': 420, simplify: 200 },
} satisfies Partial<Workspace>;

/** The client's releases in the past month, which every project takes. */
export const UPGRADES: StoryChange[] = [
  {
    daysAgo: 23,
    apply(workspace) {
      workspace.version = '2.1.338';
      workspace.tools.Workflow = 5600;
      workspace.system.Harness = 3100;
    },
  },
  {
    daysAgo: 13,
    apply(workspace) {
      workspace.version = '2.1.346';
      workspace.tools.Agent = 5200;
      delete workspace.tools.Glob;
      delete workspace.tools.Grep;
    },
  },
  {
    daysAgo: 3,
    apply(workspace) {
      workspace.version = '2.1.353';
      workspace.tools.ScheduleWakeup = 3400;
      workspace.skills.loop = 350;
    },
  },
];
