import { copyLabel, HOUR_SECONDS, labelled, LIVE, notSuperseded, selector } from '../promql.js';
import {
  BOOT_TIME,
  keep,
  KEPT,
  kept,
  KEY,
  LARGE,
  LAST_RELEASE,
  latest,
  ON,
  RELEASE,
  SETUP_KEY,
  SIZE,
  threshold,
  type Recording,
} from './recorded.js';

// How growth is told from a switch of model, a client upgrade and a server that comes and goes.
// A boot is split into parts. Each part has, as labels, the conditions that its size depends on, so it is
// only ever compared with boots of its set-up under the same conditions. docs/alerts.md has the table.

const CONDITIONS = 'profile:claude_boot_info:conditions';
const PARTS = 'profile:claude_boot_qwen_tokens:parts';
/** The parts that the user has set up, summed. */
export const OWN = 'profile:claude_boot_qwen_tokens:own';
/** Each part of a set-up's newest boot, and that boot's time. */
const LEVEL = 'setup:claude_boot_qwen_tokens:kept';
const LEVEL_TIME = 'setup:claude_boot_timestamp_seconds:kept';
/** The size from which a part has just dropped. */
const PEAK = 'setup:claude_boot_qwen_tokens:peak';
const LOW = 'setup:claude_boot_qwen_tokens:low';
const ADDED = 'profile:claude_boot_qwen_tokens:added';
const CREEP_NOW = 'profile:claude_boot_qwen_tokens:creep';
const EARLIER = 'setup:claude_boot_qwen_tokens:earlier';

export const BASELINE = 'profile:claude_boot_qwen_tokens:baseline';
export const KEPT_BASELINE = 'profile:claude_boot_qwen_tokens:kept_baseline';
export const CREPT = 'profile:claude_boot_qwen_tokens:crept';
/** These three have one sample, when it happens. */
export const UPGRADE = 'profile:claude_boot_qwen_tokens:upgrade';
export const LARGE_UPGRADE = 'profile:claude_boot_qwen_tokens:large_upgrade';
export const APPEARED = 'source:claude_boot_component_qwen_tokens:appeared';

/** For how long after it happened growth still fires an alert. */
const NEWS_HOURS = 18;
export const NEWS = `${NEWS_HOURS}h`;

const FILES = 'memory|hook';
const SERVERS = 'mcp_tool|mcp_instructions|deferred_tool';
const LISTS = 'skill|agent';
export const OWN_CATEGORIES = [FILES, SERVERS, LISTS].join('|');

const OWN_PARTS = [
  { part: 'files', rows: [`category=~"${FILES}"`], conditions: '' },
  // Some models cannot search for tools, and get every schema.
  { part: 'servers', rows: [`category=~"${SERVERS}"`], conditions: 'deferred' },
  // The client gives the list of skills a share of the context window.
  { part: 'plugins', rows: [`category=~"${LISTS}"`, 'plugin!~"core|"'], conditions: 'context' },
  // The client's bundled skills and agents cannot be told from the user's.
  { part: 'lists', rows: [`category=~"${LISTS}"`, 'plugin=~"core|"'], conditions: 'context, client_version' },
];
const WHOLE = 'part="whole"';
const NOT_WHOLE = 'part!="whole"';

const FLOOR = threshold('growth_tokens');
/** Joins a profile's part with its set-up's. */
const OF_SETUP = 'ignoring (model) group_left ()';

const components = (...matchers: string[]) => latest('claude_boot_component_qwen_tokens', ...matchers);
const orZero = (vector: string, profiles = SIZE) => `(${vector} or ${ON} 0 * ${profiles})`;
/** Read in the same query as the rows that it stands in for, so both are of one boot. */
const BOOTED = latest('claude_boot_qwen_tokens');
const under = (conditions: string, vector: string) =>
  `${vector} * ${ON} group_left (${conditions}) ${CONDITIONS}`;

function conditions(): string {
  const label = (name: string, value: string) =>
    `${ON} group_left (${name}) count_values by (${KEY}) ("${name}", ${orZero(value, BOOTED)})`;
  const release = `(${RELEASE} or ${ON} group by (${KEY}) (${BOOTED}))`;
  const deferred = `group by (${KEY}) (${components('category="deferred_tool"')})`;
  const context = `round(${latest('claude_boot_tokens')} / ${latest('claude_boot_context_window_ratio')}, 1000)`;
  return `${release} * ${label('deferred', deferred)} * ${label('context', context)}`;
}

export const SPLIT: Recording[] = [
  { record: CONDITIONS, expr: conditions() },
  ...OWN_PARTS.map(({ part, rows, conditions }) => ({
    record: PARTS,
    expr: under(conditions, orZero(`sum by (${KEY}) (${components(...rows)})`, BOOTED)),
    labels: { part },
  })),
  {
    record: PARTS,
    expr: copyLabel(under('client_version', SIZE), 'model', 'for_model'),
    labels: { part: 'whole' },
  },
  { record: OWN, expr: `sum by (${KEY}) (${selector(PARTS, NOT_WHOLE)})` },
];

/** A scan of transcripts moves the gauges through old boots, and those are no news. */
const RECENT = `${ON} (time() - ${BOOT_TIME} < ${NEWS_HOURS * HOUR_SECONDS})`;

const NEW_RELEASE = `(${selector(PARTS, WHOLE)} unless on (${KEY}, client_version) ${LAST_RELEASE})`;

/** What a boot gained with a new release, less what the user added since the boot before. */
function upgrade(): string {
  const own = selector(PARTS, 'part=~"files|servers|plugins"');
  const usersStep = `sum by (${KEY}) (${own} - ${OF_SETUP} ${kept(LEVEL)})`;
  const step = `sum by (${KEY}, client_version) ${NEW_RELEASE} - ${ON} group_left () (${kept(KEPT.size)} + ${usersStep})`;
  // The last boot of a model that was put aside is too old to tell the release's part from the user's.
  return `(${step}) and ${ON} ${notSuperseded(kept(KEPT.bootTime), SETUP_KEY)} and ${RECENT}`;
}

function appeared(): string {
  const unknown = `${LARGE} > ${threshold('large_component_tokens')} unless on (${SETUP_KEY}, category, source) ${kept(KEPT.large)}`;
  const byRelease = `(${selector(LARGE, `category!~"${OWN_CATEGORIES}"`)} and ${ON} ${NEW_RELEASE}) or (${LARGE} and ${ON} ${LARGE_UPGRADE})`;
  return `(${unknown}) and ${ON} ${kept(KEPT.size)} and ${RECENT} unless (${byRelease})`;
}

/** These compare a boot with what was kept of the one before, so they run before that is replaced. */
export const EVENTS: Recording[] = [
  { record: UPGRADE, expr: upgrade() },
  {
    record: LARGE_UPGRADE,
    expr: `${selector(UPGRADE, LIVE)} > ${FLOOR} > ${ON} group_left () (${kept(KEPT.size)} * ${threshold('growth_ratio')})`,
  },
  { record: APPEARED, expr: appeared() },
];

const NEWEST_TIME = `(${BOOT_TIME} >= on (${SETUP_KEY}) group_left () max by (${SETUP_KEY}) (${kept(KEPT.bootTime)}))`;
const level = `max without (model) (${PARTS} and ${ON} ${NEWEST_TIME})`;

/** The least that each part has been in the last `NEWS_HOURS`, counting the size with which it entered them. */
function low(): string {
  const then = `[14d] offset ${NEWS}`;
  // Conditions that were not those of the newest boot back then have missed what happened since.
  const atStart = `(${kept(LEVEL, then)} and topk by (${SETUP_KEY}, part) (1, ${kept(LEVEL_TIME, then)}))`;
  return `min without (side) (min_over_time(${LEVEL}[${NEWS}]) or ${labelled(atStart, 'side', 'b')})`;
}

/** The parts that have dropped more than once in a week, as one with a server that is often missing does. */
export const UNSTEADY = `(count_over_time(${PEAK}[7d]) > 1)`;

const RISE = `(${PARTS} - ${OF_SETUP} ${LOW})`;

/** A part's rise, but not its return to a size that it had this week. */
function added(): string {
  const overPeak = `(${PARTS} - ${OF_SETUP} max_over_time(${PEAK}[7d]))`;
  const mayReturn = `(${UNSTEADY} or present_over_time(${PEAK}[6h]))`;
  const returned = `(${overPeak} > -${FLOOR} or (${overPeak} and ignoring (model) ${mayReturn}))`;
  return `sum by (${KEY}, part) (clamp_min(${returned} < ${RISE} or ${RISE}, 0))`;
}

/** The whole's growth or that of the user's parts, whichever is more. `of` gives the parts that match. */
const larger = (of: (matcher: string) => string) =>
  `max by (${KEY}) (sum by (${KEY}) (${of(NOT_WHOLE)}) or ${of(WHOLE)})`;

function baseline(): string {
  const growth = larger((part) => selector(ADDED, part));
  // What replaced something as large is no growth. But a model that came with the growth has no smaller boot.
  const lows = `min by (${KEY}) (${copyLabel(selector(LOW, WHOLE), 'for_model', 'model')})`;
  const oneModel = `on (${SETUP_KEY}) count by (${SETUP_KEY}) (${lows}) == 1`;
  const net = `${SIZE} - ${lows} > ${FLOOR} or (${SIZE} - ${lows} and ${oneModel})`;
  return `${SIZE} - ${orZero(`((${net}) < ${growth} or ${growth}) and ${RECENT}`)}`;
}

export const GROWTH: Recording[] = [
  { record: PEAK, expr: `${kept(LEVEL)} > ${level} + ${FLOOR} / 2` },
  keep(LEVEL, level),
  keep(LEVEL_TIME, `max without (model) (0 * ${PARTS} + ${ON} group_left () ${NEWEST_TIME})`),
  { record: LOW, expr: low() },
  { record: ADDED, expr: added() },
  { record: BASELINE, expr: baseline() },
  keep(KEPT_BASELINE, BASELINE),
];

const PERIODS = [
  { period: 'about three weeks', old: '[14d] offset 14d', middle: '[7d] offset 7d' },
  { period: 'a month or two', old: '[60d] offset 30d', middle: '[15d] offset 15d' },
];

/** What the parts that rose in several steps have gained. One jump leaves no size in between. */
function crept({ period, middle }: (typeof PERIODS)[number]): string {
  const old = `max without (period) (${selector(EARLIER, `period="${period}"`)})`;
  const between = (size: string) => `((${size} - ${old}) / (${level} - ${old}) > 0.1 < 0.9)`;
  const sizes = LEVEL + middle;
  // A median alone could be the mean of the sizes before and after a jump.
  const gradual = `${between(`quantile_over_time(0.5, ${sizes})`)} and (${between(`min_over_time(${sizes})`)} or ${between(`max_over_time(${sizes})`)})`;
  const steady = `(${old} and ${gradual} unless count_over_time(${PEAK}[28d]) > 3)`;
  return orZero(larger((part) => `(${selector(PARTS, part)} - ${OF_SETUP} ${steady})`));
}

export const CREEP: Recording[] = [
  ...PERIODS.flatMap((span) => [
    {
      record: EARLIER,
      expr: `quantile_over_time(0.5, ${LEVEL}${span.old})`,
      labels: { period: span.period },
    },
    { record: CREEP_NOW, expr: crept(span), labels: { period: span.period } },
  ]),
  keep(CREPT, CREEP_NOW),
];
