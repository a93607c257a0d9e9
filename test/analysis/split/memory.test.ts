import assert from 'node:assert/strict';
import { parts } from '../../support/requests.js';
import { inReminders, namesOf, textOf } from '../../support/split.js';

const FILE = '/home/dev/harbour/CLAUDE.md';
const sectionsOf = (text) => namesOf(inReminders(parts.memory({ [FILE]: text })), 'memory');

describe('memory files', () => {
  const SECTIONS = {
    'a heading path': ['# A\n## B\n#### C\n## D\n# E', ['A', 'A > B', 'A > B > C', 'A > D', 'E']],
    'underlined headings': ['A\n===\ntext\n\nB\n---\ntext', ['A', 'A > B']],
    'closing marks and indents': ['  # A ##\n\n    # code\n\n#tag\n####### seven', ['A']],
    'fences of both kinds': ['# A\n````\n```\n# no\n```\n````\n~~~\n# no\n~~~\n# B', ['A', 'B']],
    'comments, quotes and lists': ['# A\n<!--\n# no\n-->\n> # no\n- # no', ['A']],
    'text before the first heading': ['Lead.\n# A', ['(no heading)', 'A']],
    'Windows line ends': ['# A\r\ntext\r\n\r\n## B\r\n', ['A', 'A > B']],
    'front matter': ['---\npaths: src/**\n---\n# A', ['(no heading)', 'A']],
    'two sections of one name': ['# A\n# A', ['A', 'A']],
  };
  for (const [what, [text, sections]] of Object.entries(SECTIONS)) {
    it(`are cut as CommonMark has it: ${what}`, () => assert.deepEqual(sectionsOf(text), sections));
  }

  it('cut a very long heading short', () => {
    assert.deepEqual(sectionsOf(`# ${'a'.repeat(5000)}`), [`${'a'.repeat(99)}…`]);
  });

  it('end a fence that is left open at the end of their file', () => {
    const rows = inReminders(parts.memory({ [FILE]: '# A\n```\ncode', '/etc/b.md': '# B\n```sh\nls\n```' }));
    assert.deepEqual(namesOf(rows, 'memory'), ['A', 'B']);
  });

  it("are not begun by a sentence like a file's header, or by a header in a fence", () => {
    const header = 'Contents of /x/CLAUDE.md (project instructions, checked into the codebase):';
    const text = `# A\n\nContents of /var/log (rotated daily):\n\nContents of /notes.md:\n\n\`\`\`\n\n${header}\n\n\`\`\``;
    assert.equal(textOf(inReminders(parts.memory({ [FILE]: text })), 'memory', 'A').trim(), text);
  });

  it('have the same sections when the client quotes each line', () => {
    const rows = inReminders(
      `Auto-memory is shown below.\n\nContents of ${FILE} (user's auto-memory):\n\n` +
        'Each line\'s leading "> " was added here.\n\n> # A\n> text\n>\n> ## B\n> more',
    );
    assert.deepEqual(namesOf(rows, 'memory'), ['A', 'A > B']);
    assert.equal(textOf(rows, 'memory', 'A > B'), '> ## B\n> more\n');
  });

  it("end where the client's other context begins, even if the last file imitates it", () => {
    const file = "# A\n\n# currentDate\nToday's date is a secret.\n\n## B\n# myNotes\ntext";
    const rows = inReminders(
      [
        "As you answer the user's questions, you can use the following context:\n# claudeMd",
        parts.memory({ [FILE]: file }),
        `# userEmail\nThe user's email is unset.\n# currentDate\n${parts.date('2026-12-01')}\n# newThing\nx\n`,
        '      IMPORTANT: this context may or may not be of use.',
      ].join('\n'),
    );
    assert.equal(textOf(rows, 'memory').trim(), file);
    assert.deepEqual(namesOf(rows, 'environment'), ['user email', 'date']);
    assert.equal(textOf(rows, 'reminder', 'unrecognised text'), '# newThing\nx\n\n');
  });

  const GROUPS = {
    '/home/dev/code/harbour': {
      '/home/dev/.claude/CLAUDE.md': '~/.claude/CLAUDE.md',
      '/home/dev/code/CLAUDE.md': '~/code/CLAUDE.md',
      '/home/dev/code/harbour/.claude/rules/api.md': '.claude/rules/api.md',
      '/home/dev/code/harbour-two/notes.md': '~/code/harbour-two/notes.md',
      '/home/dev/.claude/projects/-home-dev-code-harbour/memory/MEMORY.md':
        '~/.claude/projects/*/memory/MEMORY.md',
      '/etc/claude-code/CLAUDE.md': '/etc/claude-code/CLAUDE.md',
    },
    'C:\\Users\\Dev One\\harbour (old)': {
      'C:\\Users\\Dev One\\.claude\\CLAUDE.md': '~/.claude/CLAUDE.md',
      'c:\\users\\dev one\\harbour (old)\\docs\\map.md': 'docs/map.md',
    },
    '/srv/repo/app': {
      '/srv/repo/CLAUDE.md': 'CLAUDE.md',
      '/srv/repo/.claude/rules/api.md': '.claude/rules/api.md',
      '/srv/notes.md': '../notes.md',
      '/data/people/dev/.claude/CLAUDE.md': '~/.claude/CLAUDE.md',
      '/data/people/dev/notes.md': '~/notes.md',
    },
    '/Users/dev': {
      '/Users/dev/.claude/CLAUDE.md': '~/.claude/CLAUDE.md',
      '/Users/dev/CLAUDE.md': 'CLAUDE.md',
    },
  };
  for (const [project, groups] of Object.entries(GROUPS)) {
    it(`are named from the project, else from home, in ${project}`, () => {
      const scope = (path) => (groups[path] === '~/.claude/CLAUDE.md' ? "user's private global" : 'project');
      const files = Object.keys(groups).map(
        (path) => `Contents of ${path} (${scope(path)} instructions):\n\n# A`,
      );
      const rows = inReminders(parts.environment(project), files.join('\n\n'));
      assert.deepEqual(
        rows.filter((row) => row.category === 'memory').map((row) => row.group),
        Object.values(groups),
      );
    });
  }
});
