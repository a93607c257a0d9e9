// The demo's three projects, and what happened to each in the past month.
import { CLIENT, UPGRADES } from './client.js';
import type { TextSizes } from './prose.js';
import type { StoryChange, Story, Workspace } from './workspace.js';

const EVERY_PROJECT = {
  ...CLIENT,
  model: 'claude-opus-5-5',
  entrypoint: 'cli',
  toolSearch: false,
  hookCharacters: 0,
};

const PERSONAL = { '~/.claude/CLAUDE.md': { Tone: 250, Commits: 400 } };
const CODING = ['Read', 'Read', 'Bash', 'Bash', 'Edit', 'Write', 'agent/Explore'] as const;

const write = (daysAgo: number, file: string, sections: TextSizes): StoryChange => ({
  daysAgo,
  apply({ memory }) {
    memory[file] = { ...memory[file], ...sections };
  },
});

/** Grows in steps: a plugin, a server that nobody calls, and a CLAUDE.md that is only added to. */
export const STOREFRONT: Story = {
  bootsPerDay: 2,
  start: {
    ...EVERY_PROJECT,
    project: 'demo-storefront',
    servers: ['tracker', 'browser'],
    agents: { ...CLIENT.agents, 'test-writer': 350, 'accessibility-auditor': 700 },
    skills: { ...CLIENT.skills, 'preview-deploy': 300, 'translate-strings': 520, 'new-component': 260 },
    memory: {
      ...PERSONAL,
      'CLAUDE.md': { Layout: 900, Commands: 700, Testing: 1100, 'Checkout flow': 1500 },
      '.claude/rules/styles.md': { Tokens: 600, Breakpoints: 450 },
    },
    hookCharacters: 500,
    mishaps: ['tracker', 'tracker', 'break'],
    habits: [
      ...CODING,
      'mcp__tracker__get_issue',
      'mcp__tracker__search_issues',
      'mcp__browser__open_page',
      'mcp__browser__screenshot',
      'skill/preview-deploy',
      'skill/new-component',
      'agent/test-writer',
    ],
  },
  changes: [
    ...UPGRADES,
    write(26, 'CLAUDE.md', { Testing: 1900 }),
    {
      daysAgo: 19,
      apply({ servers, skills, agents }) {
        servers.push('plugin_release-kit_changelog');
        Object.assign(skills, { 'release-kit:cut-release': 900, 'release-kit:hotfix': 750 });
        Object.assign(agents, { 'release-kit:release-manager': 1200 });
      },
    },
    write(16, 'docs/payments.md', { Providers: 1400, Refunds: 1700, 'Test cards': 800 }),
    { daysAgo: 9, apply: ({ servers }) => servers.push('design-files') },
    write(5, 'CLAUDE.md', { 'Known pitfalls': 2600 }),
    write(1, 'CLAUDE.md', { 'Known pitfalls': 3900, 'Checkout flow': 1100 }),
  ],
};

/** Shrinks: tool search is turned on, and a long memory section is cut. */
const BILLING_API: Story = {
  bootsPerDay: 1,
  start: {
    ...EVERY_PROJECT,
    project: 'demo-billing-api',
    servers: ['tracker', 'postgres', 'warehouse'],
    mishaps: ['break'],
    agents: { ...CLIENT.agents, 'migration-reviewer': 500 },
    skills: { ...CLIENT.skills, 'add-endpoint': 340, 'rotate-keys': 420 },
    memory: { ...PERSONAL, 'CLAUDE.md': { Architecture: 1800, 'Error codes': 6500, Migrations: 900 } },
    habits: [...CODING, 'mcp__postgres__query', 'mcp__tracker__get_issue', 'skill/add-endpoint'],
  },
  changes: [
    ...UPGRADES,
    {
      daysAgo: 11,
      apply(workspace) {
        workspace.toolSearch = true;
      },
    },
    write(6, 'CLAUDE.md', { 'Error codes': 700 }),
  ],
};

/** Creeps: a headless job whose notes gain a little every other day. */
const NIGHTLY_REPORTS: Story = {
  bootsPerDay: 1,
  start: {
    ...EVERY_PROJECT,
    project: 'demo-nightly-reports',
    model: 'claude-sonnet-4-5',
    entrypoint: 'sdk-cli',
    servers: ['warehouse', 'browser'],
    mishaps: ['none'],
    memory: { 'CLAUDE.md': { Datasets: 1300, Schedule: 400 } },
    habits: ['Read', 'Bash', 'mcp__warehouse__run_sql', 'mcp__warehouse__preview_table'],
  },
  changes: [
    ...UPGRADES,
    ...Array.from({ length: 14 }, (_, step) =>
      write(28 - 2 * step, 'CLAUDE.md', { 'Lessons learned': 900 * (step + 1) }),
    ),
  ],
};

export const STORIES = [NIGHTLY_REPORTS, BILLING_API, STOREFRONT];

/** What happens to the storefront while the demo runs: enough to set off the sudden-growth alert. */
export const withLargeServer = (workspace: Workspace): Workspace => ({
  ...workspace,
  servers: [...workspace.servers, 'cloud-console'],
});
