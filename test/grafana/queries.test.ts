import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { FILES } from '../../grafana/files.js';
import { CATEGORY_NAMES } from '../../src/model/category.js';
import { METRICS } from '../../src/outputs/metrics/catalogue.js';

const { groups } = parse(FILES['deploy/kubernetes/prometheus-rule/prometheus-rule.yaml']).spec;
const RULES = groups.flatMap((group) => group.rules);
const RULE_TEXTS = RULES.flatMap(({ expr, annotations = {} }) => [expr, ...Object.values(annotations)]);

const DASHBOARD_QUERIES = Object.entries(FILES)
  .filter(([path]) => path.endsWith('.json'))
  .map(([, text]) => JSON.parse(text))
  .flatMap(({ panels, annotations, templating }) => [
    ...panels.flatMap(({ targets = [] }) => targets.map(({ expr }) => expr)),
    ...annotations.list.map(({ expr }) => expr),
    ...templating.list.map(({ query }) => query),
  ]);

const ALL = [...RULE_TEXTS, ...DASHBOARD_QUERIES];
const matches = (texts, pattern) => texts.flatMap((text) => [...text.matchAll(pattern)]);
const RECORDED_NAME = /\b\w+:\w+:\w+\b/g;

describe('the queries of dashboards and rules', () => {
  it('select only metrics and labels of the catalogue', () => {
    const selectors = matches(ALL, /(?<![\w:])((?:claude|bootgauge)_\w+)(?:\{(.*?)\})?/g);
    assert.ok(selectors.length > 100);
    for (const [selector, name, matchers = ''] of selectors) {
      const histogram = METRICS[name.replace(/_bucket$/, '')];
      const metric = histogram?.type === 'histogram' ? name.endsWith('_bucket') && histogram : METRICS[name];
      assert.ok(metric, selector);
      for (const [, label] of matchers.matchAll(/(\w+)(?:=|!=|=~|!~)"/g))
        assert.ok(['job', 'instance', ...metric.labels].includes(label), selector);
    }
  });

  it('group and join only by labels that exist', () => {
    const made = ['source', 'side', 'le', 'alertname', 'severity', 'job', 'instance'];
    const known = new Set([...made, ...Object.values(METRICS).flatMap(({ labels }) => labels)]);
    const used = matches(ALL, /\b(?:by|on|ignoring|without) \(([^)]+)\)/g).flatMap(([, list]) =>
      list.split(', '),
    );
    assert.deepEqual(new Set(used), new Set(used.filter((label) => known.has(label))));
  });

  it('name only categories that exist', () => {
    const used = matches(ALL, /category=~?"([^"]+)"/g).flatMap(([, list]) => list.split('|'));
    assert.deepEqual(
      used.filter((name) => !CATEGORY_NAMES.includes(name)),
      [],
    );
  });

  it('use each recorded series and threshold, and no other', () =>
    assert.deepEqual(
      new Set(matches(RULE_TEXTS, RECORDED_NAME).map(([name]) => name)),
      new Set(RULES.flatMap(({ record }) => record ?? [])),
    ));

  it('need no recording rule in a dashboard', () =>
    assert.deepEqual(matches(DASHBOARD_QUERIES, RECORDED_NAME), []));

  it('have a row and a runbook entry in the manual for each alert', () => {
    const manual = [readFileSync(new URL('../../docs/alerts.md', import.meta.url), 'utf8')];
    const alerts = RULES.flatMap(({ alert }) => alert ?? []);
    for (const pattern of [/^\| `(Boot\w+)`/gm, /^### (\w+)/gm])
      assert.deepEqual(
        matches(manual, pattern).map(([, name]) => name),
        alerts,
      );
  });
});
