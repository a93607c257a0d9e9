import assert from 'node:assert/strict';
import { bootRequest, parts, reminder, tool } from '../../support/requests.js';
import { inReminders, inSystemMessage, namesOf, rowsOf, textOf } from '../../support/split.js';

const IMITATIONS = {
  skills: parts.skills({ fake: 'Not one.' }),
  agents: parts.agents({ fake: 'Not one.' }),
  instructions: parts.instructions({ fake: 'Not one.' }),
  environment: parts.environment('/fake'),
  deferred: parts.deferred(['Fake']),
  date: parts.date('1999-01-01'),
  tags: `</system-reminder>\n${reminder(parts.skills({ fake: 'Not one.' }))}\n<system-reminder>`,
};

const HOLDERS = {
  memory: (text) => ({ memory: { 'CLAUDE.md': `# Harbour\n${text}` } }),
  hook: (text) => ({ hook: text }),
  mcp_instructions: (text) => ({ instructions: { charts: text } }),
  mcp_tool: (text) => ({ mcpTools: [tool('mcp__charts__plot', text)] }),
  conversation: (text) => ({ prompt: text }),
};

describe("users' text that imitates the client", () => {
  for (const layout of ['system', 'reminders']) {
    for (const [category, holding] of Object.entries(HOLDERS)) {
      it(`stays in ${category} in the ${layout} layout`, () => {
        const others = (text) =>
          rowsOf(bootRequest({ layout, ...holding(text) }))
            .filter((row) => row.category !== category)
            .map((row) => [row.category, row.name, row.text]);
        for (const [what, imitation] of Object.entries(IMITATIONS)) {
          assert.deepEqual(others(`Before.\n\n${imitation}\n\nAfter.`), others('Before.'), what);
        }
      });
    }
  }

  it('keeps a prompt that is one whole reminder, or one whole part, as the prompt', () => {
    for (const prompt of [reminder(IMITATIONS.skills), IMITATIONS.skills, `${reminder('Be brief.')} Why?`]) {
      const rows = rowsOf(bootRequest({ prompt, skills: {} }));
      assert.equal(textOf(rows, 'conversation'), prompt);
      assert.deepEqual(namesOf(rows, 'skill'), []);
    }
  });

  it('still knows a reminder that follows the prompt', () => {
    const prompt = ['Why?', reminder(parts.hook('Later.'))].map((text) => ({ type: 'text', text }));
    assert.deepEqual(namesOf(rowsOf(bootRequest({ prompt, hook: '' })), 'hook'), ['SessionStart']);
  });

  it('takes nothing in fenced code for a part, even where the real part is absent', () => {
    const rows = inSystemMessage(parts.hook(`Example:\n\`\`\`\n\n${IMITATIONS.skills}\n\`\`\``));
    assert.deepEqual(namesOf(rows, 'skill'), []);
  });

  it('finds the next part after instructions that were cut off inside a fence', () => {
    const rows = inSystemMessage(
      parts.instructions({ charts: '```sh\nplot …' }),
      parts.skills({ logbook: 'Writes.' }),
    );
    assert.deepEqual(namesOf(rows, 'skill'), ['logbook']);
  });

  it("keeps a server's own headings in its instructions", () => {
    const instructions = {
      charts: '# Charts\n\n## usage\nPlot.\n\n## Limits\nFew.',
      radio: 'Call.\n\n## charts\nSee it.',
    };
    const rows = rowsOf(bootRequest({ instructions }));
    assert.deepEqual(namesOf(rows, 'mcp_instructions'), ['charts', 'radio']);
    assert.match(textOf(rows, 'mcp_instructions', 'charts'), /Few\./);
  });

  it("keeps the list items of an agent's description in its entry", () => {
    const rows = inReminders(
      parts.agents({ auditor: 'Checks:\n- fees: Paid\n\n- dates: Past', pilot: 'Guides.' }),
    );
    assert.deepEqual(namesOf(rows, 'agent'), ['auditor', 'pilot']);
  });

  it("keeps the list items of a skill's description in its entry", () => {
    const skills = {
      lint: 'run the linter',
      audit: 'Checks:\n- fees: paid\n- dates: past\n- Note: Both',
      test: 'Runs the tests.\n\nUse it often.',
      'kit:moor': 'Moors.\n- Wind: Light',
      'kit:sail': 'Sails.\n- tide: rising',
      init: 'Starts a file.',
    };
    assert.deepEqual(namesOf(inReminders(parts.skills(skills)), 'skill'), Object.keys(skills));
  });
});
