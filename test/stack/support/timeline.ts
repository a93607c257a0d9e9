// Input for `promtool test rules`: what replicas export as boots come and go. Times are in minutes.

export const HOUR = 60;
export const DAY = 24 * HOUR;

export const PROFILE = { project: 'harbour', user: 'ada', agent: 'main', entrypoint: 'cli', model: 'opus' };

/** Qwen3 tokens by `category/component/group`: 20,000 in all. */
export const USUAL = {
  'system_prompt/Conduct': 6000,
  'tool/Bash': 9000,
  'mcp_tool/mcp__charts__plot/charts': 3000,
  'memory/Testing/CLAUDE.md': 2000,
};

export const RADIO = { 'mcp_tool/mcp__radio__call/radio': 1800, 'mcp_tool/mcp__radio__tune/radio': 1200 };

export const withMemory = (tokens, rows = USUAL) => ({ ...rows, 'memory/Testing/CLAUDE.md': tokens });

/**
 * The working days of so many days that start on a Monday. `bootsOn(day)` gives a day's boots, which are
 * spread from 09:00 to 17:00. A laptop then sleeps, and stops reporting; a server does not.
 */
export function workingDays(days, bootsOn, { sleeps = false } = {}) {
  const weekdays = Array.from({ length: days }, (_, day) => day).filter((day) => day % 7 < 5);
  return weekdays.flatMap((day) => {
    const boots = bootsOn(day).map((boot, index, all) => ({
      at: day * DAY + 9 * HOUR + Math.floor((index * 8) / all.length) * HOUR,
      ...boot,
    }));
    return [
      ...boots,
      ...(sleeps ? boots.map((boot) => ({ ...boot, at: day * DAY + 17 * HOUR, gone: true })) : []),
    ];
  });
}

export const seriesName = (name, labels) =>
  `${name}{${Object.entries(labels).map(([label, value]) => `${label}=${JSON.stringify(value)}`)}}`;

/** The value of each series that a boot sets. A row may name its plugin after its group. */
export function gaugesOf(boot, labels) {
  const {
    at,
    rows = USUAL,
    ratio = 1.5,
    error = 0,
    unrecognised = 0,
    window = 1e6,
    detail = 'component',
    version = '2.1.353',
  } = boot;
  const qwen = Object.values(rows).reduce((sum, tokens) => sum + tokens);
  const gauges = {};
  const add = (name, value, more = {}) => {
    const series = seriesName(`claude_boot_${name}`, { ...labels, ...more });
    gauges[series] = (gauges[series] ?? 0) + value;
  };
  add('timestamp_seconds', (boot.bootedAt ?? at) * 60);
  add('info', 1, { client_version: version });
  add('qwen_tokens', qwen);
  add('tokens', qwen * ratio);
  add('calibration_ratio', ratio);
  add('estimate_error_ratio', error);
  add('unrecognised_tokens', unrecognised);
  add('context_window_ratio', (qwen * ratio) / window);
  for (const [row, tokens] of Object.entries(rows)) {
    const [category, component, group = '', plugin = 'core'] = row.split('/');
    add('category_tokens', tokens * ratio, { category });
    if (detail !== 'component') continue;
    add('component_tokens', tokens * ratio, { category, component, group, plugin });
    add('component_qwen_tokens', tokens, { category, component, group, plugin });
  }
  return gauges;
}

/**
 * Each event is a boot `{ at, instance?, profile?, rows?, … }`, whose gauges hold until the next one of
 * that replica and profile, or `{ at, instance?, gone: true }`.
 */
export function exported(events, { step, end }) {
  const values = {};
  for (let index = 0; index * step <= end; index++) {
    const latest = new Map();
    for (const event of events.filter(({ at }) => at <= index * step)) {
      const labels = { job: 'bootgauge', instance: event.instance ?? 'a', ...PROFILE, ...event.profile };
      latest.set(JSON.stringify(labels), event.gone ? {} : gaugesOf(event, labels));
    }
    for (const [series, value] of Object.entries(Object.assign({}, ...latest.values())))
      (values[series] ??= Array(Math.floor(end / step) + 1).fill('_'))[index] = value;
  }
  return Object.entries(values).map(([series, samples]) => ({
    series,
    values: samples
      .map((sample, index) => (sample === '_' && index > 0 && samples[index - 1] !== '_' ? 'stale' : sample))
      .join(' '),
  }));
}
