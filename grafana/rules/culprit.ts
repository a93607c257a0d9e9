import { bySource, difference, labelled, newest, selector, SETUP_LABELS, type Select } from '../promql.js';
import { lookUp, ours, whenLookingUp, whole } from './alert.js';
import { OWN, OWN_CATEGORIES } from './parts.js';
import { SIZE } from './recorded.js';

// Writes the end of a growth alert's summary, which names what grew most.
// One query finds a boot from before the growth, and two compare it
// with today's. In all of them %[1]s is the set-up's matchers, and %[2]q the alert's model.

const SETUP = '%[1]s';
const MODEL = 'model=%[2]q';
const ADDED = '(%[3]s - %[4]s)';

/** The last step at which a boot of the set-up, under any model, had `size` smaller by what was added. */
function lastSmaller(size: string, steps: string, atMost: boolean): string {
  const target = `scalar(${selector(size, SETUP, MODEL)} @ end()) - ${ADDED}`;
  const smaller = `${selector(size, SETUP)} <= ${target} + ${ADDED} / 50`;
  // One that is far smaller lacked a server, which would then get the blame for coming back.
  const found = atMost ? smaller : `${smaller} > ${target} - ${ADDED} / 4`;
  // For up to one evaluation, the recorded size is still that of the boot before.
  const settled = `max by (model) (${selector(SIZE, SETUP)}) == on (model) max by (model) (${newest(select(SETUP), 'claude_boot_qwen_tokens')})`;
  const times = `max_over_time(timestamp((${settled}) and on (model) (${found}))${steps})`;
  return labelled(`topk(1, ${times})`, 'rows', size === OWN ? OWN_CATEGORIES : '.+');
}

const select =
  (...own: string[]): Select =>
  (metric, ...matchers) =>
    selector(metric, ...own, ...matchers);

const now = select(SETUP, MODEL);
const then: Select = (metric, ...matchers) => `${select(SETUP, 'model=%[3]q')(metric, ...matchers)} @ %[4]f`;
const ROWS = 'category=~%[5]q';

const grewMost = (read: (select: Select) => string) =>
  `topk(1, ${difference(`sum without (model) (${read(now)})`, `sum without (model) (${read(then)})`)} > 0)`;

const components = (select: Select) => newest(select, 'claude_boot_component_qwen_tokens', ROWS);
const groups = (select: Select) =>
  bySource(newest(select, 'claude_boot_component_qwen_tokens', ROWS, 'group!=""'));
const categories = (select: Select) => newest(select, 'claude_boot_category_tokens', ROWS);

/** Names what grew most between the labels `from` and `to`, looking back over each of `spans` in turn. */
export function culprit(...spans: [string, ...string[]]): string {
  const before = [
    ...[OWN, SIZE].flatMap((size) => spans.map((steps) => lastSmaller(size, steps, false))),
    lastSmaller(SIZE, spans.at(-1) ?? spans[0], true),
  ].join(' or on () ');
  const compare = (read: (select: Select) => string, text: string, otherwise?: string) =>
    lookUp(grewMost(read), '$ours $labels.model .Labels.model .Value .Labels.rows', text, otherwise);
  const names =
    compare(
      components,
      ` Grew most: {{ .Labels.component }} ({{ .Labels.category }}), +${whole()}.`,
      // With --detail category there are no components.
      compare(categories, ` Grew most: {{ .Labels.category }}, +${whole()} Claude tokens.`),
    ) + compare(groups, ` By server or file: {{ .Labels.source }}, +${whole()}.`);
  return whenLookingUp(
    ours(['namespace', ...SETUP_LABELS]) +
      lookUp(before, '$ours $labels.model $labels.to $labels.from', names),
  );
}
