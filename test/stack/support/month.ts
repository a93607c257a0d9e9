// A month of samples for each series of one moment, for test/stack/scale.ts.
//
// A month of every series at every scrape is 30 billion samples. A query is charged only for those that it
// reads, so each series gets the scrape's density wherever a panel or rule reads a range of it, and one sample
// wherever one reads an instant. test/grafana/queries.test.ts fails on a query that reads a longer range.

const [MINUTE, HOUR, DAY] = [60, 3600, 86_400];
const SCRAPE = 15;
export const MONTH = 30 * DAY;
/** Grafana's step for our charts over a month. */
const CHART_STEP = 6 * HOUR;

/** Seconds before the end, from `from` down to `to`. */
const every = (step, from, to = 0) =>
  Array.from({ length: Math.floor((from - to) / step) + 1 }, (_, index) => from - index * step);

/** Every profile is busy for nine hours of every working day. The month ends on a Friday at 18:00. */
const isWorking = (ago) => ago % DAY < 9 * HOUR && Math.floor(ago / DAY) % 7 < 5;

const CHART_POINTS = every(CHART_STEP, MONTH);
const WORKING_QUARTERS = every(15 * MINUTE, MONTH).filter(isWorking);
const WORKING_HOURS = every(HOUR, MONTH).filter(isWorking);
const MORNINGS = every(DAY, MONTH - 15 * HOUR - MINUTE).filter(isWorking);
const HEARTBEATS = CHART_POINTS;
const scraped = (seconds) => every(SCRAPE, seconds);

const PATTERNS = [
  [/^bootgauge_(evicted_profiles_total|build_info)$/, [...CHART_POINTS, ...scraped(4 * DAY)]],
  [/_bucket$/, CHART_POINTS.flatMap((ago) => every(SCRAPE, ago + 15 * MINUTE, ago))],
  [/^claude_boot_component_/, [MONTH, 0]],
  [
    /^claude_boot_(tokens|timestamp_seconds)$/,
    [...CHART_POINTS, ...every(HOUR, 14 * DAY, 7 * DAY), ...every(5 * MINUTE, 8 * DAY, 7 * DAY)],
  ],
  [/^claude_boot_captures_total$/, scraped(HOUR)],
  [/_total$/, scraped(16 * MINUTE)],
  [/^replica:claude_(cache_miss|boot_captures).*:increase15m$/, WORKING_HOURS],
  [/^replica.*:increase15m$/, WORKING_QUARTERS],
  [/^replica:.*:kept$/, [...WORKING_QUARTERS, ...HEARTBEATS].filter((ago) => ago < 4 * DAY)],
  [/:rate5m$/, CHART_POINTS.filter(isWorking)],
  // 90 days, which is as far as the panels look for a counter's last call.
  [/:seen$/, every(HOUR, 3 * MONTH).filter((ago) => isWorking(ago) && (ago % DAY) % (6 * HOUR) === 0)],
  // Every laptop reports for itself, and so arrives each morning.
  [/:arrived$/, MORNINGS],
  [/timestamp_seconds:kept$/, [...HEARTBEATS, ...WORKING_HOURS]],
  [/^setup:claude_boot_qwen_tokens:kept$/, every(6 * HOUR, 3 * MONTH)],
  [/:(kept|kept_baseline|crept)$/, HEARTBEATS],
  [/:(sampled|usual)$/, every(15 * MINUTE, 8 * DAY)],
  [/^profile:(claude_boot_timestamp_seconds:max|\w+:newest)$/, scraped(6 * HOUR)],
  [/^(claude_|bootgauge_)/, CHART_POINTS],
  [/./, [0]],
];

export const EARLIEST = 3 * MONTH;

/** A series that had this value at `end`, in seconds, through the time before. */
export function pastOf(labels, value, end) {
  const [, times] = PATTERNS.find(([pattern]) => pattern.test(labels.__name__));
  const valueAt = (ago) => {
    if (labels.__name__.includes('timestamp_seconds')) return end - ago;
    if (/_(total|bucket)$/.test(labels.__name__)) return value + (MONTH + HOUR - ago) / HOUR;
    // In the month, skills have shrunk by a tenth, and all else has grown by as much.
    const change = (labels.category === 'skill' ? -0.1 : 0.1) * (ago / MONTH);
    return labels.__name__.includes('qwen_tokens') ? Math.round(value * (1 - change)) : value;
  };
  return { labels, samples: new Map(times.map((ago) => [(end - ago) * 1000, valueAt(ago)])) };
}
