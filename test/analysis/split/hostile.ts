import { parts, reminder, textBlock } from '../../support/requests.js';

// Texts that cost a careless parser quadratic time, or an object for each line, in each place for a text.

const FILE = '/home/dev/p/CLAUDE.md';
const memory = (text) => parts.memory({ [FILE]: text });
const QUOTED = `Auto-memory is shown below.\n\nContents of ${FILE} (auto-memory):\n\nEach line's leading "> " x\n\n`;
const CONTEXT = "As you answer the user's questions, you can use the following context:\n# claudeMd\n";

/** How a text begins, and what it then repeats. `@` in that is a number which differs each time. */
export const SHAPES = {
  'lazy quotes': [memory(''), '> # a\nb\n'],
  'nested quotes and lists': [memory(''), '> - '],
  'front matter': [memory('---\n'), 'key: value\n', '---\n# A'],
  'front matter left open': [memory('---\n'), 'key: value\n--\n'],
  'quoted lines': [QUOTED, '> a\n'],
  'blank lines': [memory(''), '\n'],
  spaces: [memory('# a'), ' ', 'b'],
  headings: [memory(''), '# a\n'],
  'long headings': [memory(''), `# ${'a1'.repeat(9)}-${'token: ab ://a:'.repeat(60)}\n`],
  underlines: [memory(''), 'a\n---\n'],
  fences: [memory(''), '```\n'],
  backticks: [memory(''), '`'],
  tags: [memory(''), '<a b\n\n'],
  files: [memory(''), '\n\nContents of /@/CLAUDE.md (project instructions):\n\n'],
  'half headers': [memory(''), `Contents of /${' (instructions rules'.repeat(50)}\n`],
  keys: [CONTEXT + memory(''), '# keyA\n'],
  skills: [parts.skills({}), '- s@: d\n'],
  'items of a skill': [`${parts.skills({ 'p:a': 'b:' })}\n`, '- a: b\n'],
  'words of a skill': [
    parts.skills({}),
    `- ${'a'.repeat(150)}${' aaaaaaaaaaaaaaaaaaaaaaaaaaaaaa'.repeat(6)}\n`,
  ],
  'skill lists': ['', `${parts.skills({ a: 'b' })}\n\n`],
  'tagged skills': ['<available_skills>\n', '<skill><name>a</name>\n'],
  agents: [parts.agents({}), '- a: b (Tools: *)\n'],
  'tool lists left open': [parts.agents({ a: '' }), '(Tools: (a)'],
  'deferred tools': [parts.deferred([]), 'mcp__s@__t\n'],
  underscores: [
    `${parts.instructions({ a: 'b', c: 'd' })}\n\n${parts.deferred([])}`,
    `mcp__@${'_'.repeat(190)}\n`,
  ],
  servers: [parts.instructions({}), '## plugin:p_@:s\nx\n\n'],
  'connecting servers': ['The following MCP servers are still connecting:\n', 's@\n'],
  hooks: ['', 'Stop hook success: x\n\n'],
  environment: [`${parts.environment('/a/b')}\n`, "Today's date: x\ny\n"],
  notes: [
    '',
    `${parts.date('2026-12-01')}\n\nPlan mode is active\n\nCalled the Read tool with the following input\n\n`,
  ],
  reminders: ['', '</system-reminder>\n<system-reminder>\n'],
  "other clients' files": ['', 'Instructions from: /@/AGENTS.md\nCurrent date: x\n\n\n\n'],
};

const asked = (fields, ...messages) => ({ model: 'claude-haiku-4-5', messages, ...fields });

export const HOLDERS = {
  'a reminder': (text) => asked({}, { role: 'user', content: [reminder(text), 'Hello'].map(textBlock) }),
  'a system message': (text) => asked({}, { role: 'system', content: text }),
  'the system prompt': (text) => asked({ system: text }),
  "a tool's description": (text) => asked({ tools: [{ name: 'Skill', description: text }] }),
};

export function hostileText([start, unit, end = ''], length) {
  const count = Math.ceil(length / unit.length);
  const body = unit.includes('@')
    ? Array.from({ length: count }, (_, n) => unit.replace('@', n)).join('')
    : unit.repeat(count);
  return start + body.slice(0, length) + end;
}
