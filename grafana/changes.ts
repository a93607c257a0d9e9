import { bySource, difference, newest, selector, SETUP, SETUP_LABELS, type Select } from './promql.js';
import { ARRIVED, ARRIVED_SOURCES } from './rules/recorded.js';
import { anyModel, inUse, matcher, modified, selected, TIMES } from './selection.js';

// The query behind the panels that show what grew in the time range. A source is an MCP server, a memory file or
// any other single component; a set-up is a profile under any model.

/** A panel that shows `CHANGES` looks for each set-up's first report in this many steps. */
export const CHANGE_STEPS = 24;

/** Over the models that a set-up is using, so that a switch between them is not a new start. */
const ofSetup = (sources: string) => `max by (${SETUP}, category, source) (${sources})`;

const sources = (select: Select) =>
  ofSetup(bySource(newest(inUse(select), 'claude_boot_component_qwen_tokens')));

const atStart = modified(anyModel, 'offset $__range');

/** The first boot that each set-up arrived with in the time range. */
function firstArrival(): string {
  const inStep = (series: string) =>
    `last_over_time(${selector(series, ...SETUP_LABELS.map(matcher))}[$__interval])`;
  const steps = '[$__range:$__interval]';
  const arrivals = `timestamp(group by (${SETUP}) (${inStep(ARRIVED)}))`;
  const firstStep = `min_over_time(${arrivals}${steps} @ end())`;
  const first = `max_over_time(${ofSetup(`${inStep(ARRIVED_SOURCES)} and on (${SETUP}) ${arrivals} == ${firstStep}`)}${steps})`;
  // The last step ends before the range does.
  return `${first} or on (${SETUP}) ${ofSetup(inStep(ARRIVED_SOURCES))}`;
}

const before = `(${sources(atStart)} or on (${SETUP}) (${firstArrival()}))`;

const known = `(${atStart(TIMES)} or last_over_time(${selector(ARRIVED, ...SETUP_LABELS.map(matcher))}[$__range]))`;

/** Each source's change in Qwen3 tokens, since the start of the time range or its set-up's first report. */
export const CHANGES = `(${difference(sources(anyModel), before)} and on (${SETUP}) ${known} and on (${SETUP}) ${selected(TIMES)})`;
