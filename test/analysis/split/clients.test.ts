import assert from 'node:assert/strict';
import { splitRequest } from '../../../src/analysis/split/split.js';
import { bootRequest, parts, reminder } from '../../support/requests.js';
import { inReminders, namesOf, PLACES, textOf } from '../../support/split.js';

describe("Claude Code's own text", () => {
  const DATES = ["'", '’', 'ʼ', 'ʹ'].flatMap((mark) =>
    ['2026-06-15', '2026/06/15'].map((day) => `Today${mark}s date is ${day}.`),
  );

  it('has a date row in each spelling, which never joins a memory file', () => {
    const memory = parts.memory({ '/p/CLAUDE.md': '# A\nText.' });
    for (const date of DATES) {
      const keyed = `As you answer the user's questions, you can use the following context:\n# claudeMd\n${memory}\n# currentDate\n${date}`;
      for (const rows of [inReminders(keyed), PLACES['a system message'](memory, date)]) {
        assert.deepEqual(
          [namesOf(rows, 'environment'), textOf(rows, 'memory').trim()],
          [['date'], '# A\nText.'],
        );
      }
    }
  });

  const NOTES = {
    date: "The date has changed. Today's date is now 2026-06-16. Carry on.",
    'team coordination': '# Team Coordination\n\nYou are a teammate.\n\n**Your Identity:**\n- Name: scout',
    ultracode: 'Ultracode is on: think it through.',
    'environment update': '# Environment update\n - Primary working directory: /b (was /a)',
    'plan mode': '## Exited Plan Mode\n\nYou may edit.',
    'auto mode': 'While bypass permissions mode is active:\n\nTake care.',
    'auto mode rules': '## Auto mode rules\nIn auto mode these are checked.\n\nDenied:\n- WebFetch',
    'MCP server status': '# Unavailable MCP Tools\n\nThese were left out:\n- plot',
    'tool list changes': 'The following tools are no longer available. Do not call them:\nPlot',
    'task reminder': "The task tools haven't been used recently. Consider them.",
  };
  for (const [name, note] of Object.entries(NOTES)) {
    it(`has a row of its own, wherever it stands: ${name}`, () => {
      for (const rowsWith of Object.values(PLACES)) {
        const rows = rowsWith(parts.hook('Noon.'), note);
        assert.equal(rows.find((row) => row.name === name)?.text.trim(), note);
      }
    });
  }

  it('has its sections apart from the last memory file, when a flag moves them out of the system prompt', () => {
    const text = [
      "As you answer the user's questions, you can use the following context:\n# claudeMd",
      parts.memory({ '/srv/p/CLAUDE.md': '# A' }),
      `# currentDate\n${parts.date('2026-12-01')}`,
      parts.environment('/srv/p/api'),
      '# auto memory\nMemory directory: `/home/dev/.claude/projects/-srv-p/memory/`\n',
      '      IMPORTANT: this context may or may not be of use.',
    ].join('\n');
    const { rows, location } = splitRequest({
      model: 'm',
      messages: [{ role: 'user', content: `${reminder(text)}Hi` }],
    });
    assert.deepEqual(
      ['memory', 'environment', 'system_prompt'].map((category) => namesOf(rows, category)),
      [['A'], ['date', 'working directory'], ['auto memory']],
    );
    assert.deepEqual(
      [location.repository, location.isGuess, rows.some((row) => row.unrecognised)],
      ['/srv/p', false, false],
    );
  });

  it('has a working directory and a date with --bare', () => {
    const { rows, workingDirectory } = splitRequest({
      model: 'm',
      system: 'CWD: /p\nDate: 2026-12-01',
      messages: [],
    });
    assert.deepEqual([workingDirectory, namesOf(rows, 'environment')], ['/p', ['working directory', 'date']]);
  });

  it("keeps its working directory when the user's system prompt names another", () => {
    const { request } = bootRequest({ system: 'Help.\n\nCurrent working directory: /other' });
    assert.equal(splitRequest(request).workingDirectory, '/home/dev/harbour');
  });

  it('has pinned memories as files', () => {
    const pinned =
      '# Pinned memories (always)\n\n<pinned-memory path="/m/ports.md">\n# Ports\nDover.\n</pinned-memory>';
    const rows = inReminders(`${parts.memory({ '/p/CLAUDE.md': '# A' })}\n\n${pinned}`);
    assert.deepEqual(
      [namesOf(rows, 'memory'), textOf(rows, 'memory', 'Ports')],
      [['A', 'Ports'], '# Ports\nDover.\n'],
    );
  });
});

describe('the system prompt of another client', () => {
  const [ROOT, CWD] = ['/home/dev/harbour', '/home/dev/harbour/api'];
  const FILES = [
    [`${ROOT}/AGENTS.md`, '# Harbour\nUse pnpm.\n\n## Testing\nOften.'],
    [`${CWD}/AGENTS.md`, '# Api\nFew routes.'],
  ];
  const files = (write) => FILES.map(([path, text]) => write(path, text)).join('');
  const skill = (name) =>
    `  <skill>\n    <name>${name}</name>\n    <description>Helps.</description>\n  </skill>\n`;
  const skills = `<available_skills>\n${skill('tides')}${skill('berths')}</available_skills>`;
  const piSkills = `The following skills provide specialized instructions for tasks.\nRead them.\n\n${skills}`;
  const tagged = `<project_context>\n\nRules:\n\n${files((path, text) => `<project_instructions path="${path}">\n${text}\n</project_instructions>\n\n`)}</project_context>`;

  const PROMPTS = {
    OpenCode: [
      'Here is some useful information about the environment you are running in:',
      `<env>\n  Working directory: ${CWD}\n  Workspace root folder: ${ROOT}\n  Today's date: Tue Dec 01 2026\n</env>`,
      `${files((path, text) => `Instructions from: ${path}\n${text}\n`)}Skills provide specialized instructions for tasks.`,
      skills,
    ],
    'pi, with headings': [
      `\n# Project Context\n\nThese files are loaded:\n\n${files((path, text) => `## ${path}\n\n${text}\n\n`)}`,
      piSkills,
      `Current date and time: Tuesday, December 1, 2026\nCurrent working directory: ${CWD}`,
    ],
    'pi, with tags': [
      `\n${tagged}\n`,
      piSkills,
      `Current date: 2026-12-01\nCurrent working directory: ${CWD}`,
    ],
    'pi, in sections': [`\n${tagged}\n`, `<skills>\n${piSkills}\n</skills>\n`, `<cwd>\n${CWD}\n</cwd>`],
  };
  for (const [client, lines] of Object.entries(PROMPTS)) {
    it(`gives its skills, memory files and working directory: ${client}`, () => {
      const system = ['You write code.', ...lines].join('\n');
      const { rows, workingDirectory } = splitRequest(
        { model: 'm', system, messages: [] },
        { lookUp: () => ({ repository: ROOT }) },
      );
      assert.equal(workingDirectory, CWD);
      assert.deepEqual(namesOf(rows, 'skill'), ['tides', 'berths']);
      assert.deepEqual(
        rows.filter(({ category }) => category === 'memory').map(({ group, text }) => [group, text.trim()]),
        [
          ['AGENTS.md', '# Harbour\nUse pnpm.'],
          ['AGENTS.md', '## Testing\nOften.'],
          ['api/AGENTS.md', '# Api\nFew routes.'],
        ],
      );
      assert.equal(textOf(rows, 'system_prompt').trim(), 'You write code.');
    });
  }

  it('gives the root that OpenCode states, and no secret of a URL', () => {
    const system = [
      ...PROMPTS.OpenCode.slice(0, 2),
      'Instructions from: https://me:pw@example.com/a.md?key=1\n# A',
    ].join('\n');
    const { rows, location } = splitRequest({ model: 'm', system, messages: [] });
    assert.deepEqual([location.repository, rows.at(-1).group], [ROOT, 'https://example.com/a.md']);
  });
});
