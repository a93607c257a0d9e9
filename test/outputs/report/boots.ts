const total = (rows, field) => rows.reduce((sum, row) => sum + row[field], 0);

/** A component of so many Claude tokens. Its Qwen3 count is half of that, and its estimate one more. */
export const row = (category, name, tokens, rest = {}) => ({
  category,
  name,
  plugin: 'core',
  group: '',
  origin: '/system/1',
  qwen_tokens: Math.floor(tokens / 2),
  estimated_tokens: tokens + 1,
  claude_tokens: tokens,
  hash: '',
  ...rest,
});

export const ROWS = [
  row('system_prompt', 'Conduct', 2000),
  row('tool', 'Read', 1000, { origin: '/tools/1' }),
  row('tool', 'Bash', 4000, { origin: '/tools/0' }),
  row('mcp_tool', 'mcp__charts__plot', 1200, { group: 'charts', origin: '/tools/2' }),
  row('mcp_instructions', 'charts', 180, { group: 'charts' }),
  row('deferred_tool', 'mcp__radio__call', 14, { group: 'radio' }),
  row('deferred_tool', 'WebFetch', 6),
  row('agent', 'dock-kit:rigger', 300, { plugin: 'dock-kit' }),
  row('skill', 'dock-kit:mooring', 200, { plugin: 'dock-kit' }),
  row('skill', 'logbook', 100),
  row('memory', 'Harbour > Testing', 600, { group: 'CLAUDE.md' }),
  row('memory', 'Harbour > Testing', 400, { group: 'CLAUDE.md' }),
  row('conversation', 'prompt', 50, { origin: '/messages/0/content' }),
];

export const PROFILE = {
  project: 'harbour',
  user: 'ada',
  agent: 'main',
  entrypoint: 'cli',
  model: 'claude-opus-4-8',
};

/** A boot whose totals agree with its rows. The default one has 10,000 tokens. */
export function makeBoot({ rows = ROWS, calibrated = true, profile = {}, ...rest } = {}) {
  const context = rows.filter(({ category }) => category !== 'conversation');
  const known = (value) => (calibrated ? value : null);
  return {
    schema: 1,
    source: 'proxy',
    fidelity: 'exact',
    id: '0123456789ab',
    time: '2026-12-01T09:30:00.000Z',
    profile: { ...PROFILE, ...profile },
    session_id: null,
    client_version: '2.1.353',
    unrecognised_tokens: 0,
    cal_source: calibrated ? 'auto' : 'none',
    calibration: 'weighted',
    tokenizer: 'claude-4.7',
    tokenizer_source: 'model',
    qwen_total: total(rows, 'qwen_tokens'),
    claude_total: known(total(rows, 'claude_tokens')),
    estimated_total: total(rows, 'estimated_tokens'),
    calibration_ratio: known(total(rows, 'claude_tokens') / total(rows, 'qwen_tokens')),
    boot_tokens: known(total(context, 'claude_tokens')),
    estimated_boot_tokens: total(context, 'estimated_tokens'),
    components: rows.map((one) => ({ ...one, claude_tokens: known(one.claude_tokens) })),
    ...rest,
  };
}
