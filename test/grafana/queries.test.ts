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
  .filter(([path]) => path.startsWith('grafana/dashboards/'))
  .map(([, text]) => JSON.parse(text))
  .flatMap(({ panels, annotations, templating }) => [
    ...panels.flatMap(({ targets = [] }) => targets.map(({ expr }) => expr)),
    ...annotations.list.map(({ expr }) => expr),
    ...templating.list.map(({ query }) => query),
  ]);

const ALL = [...RULE_TEXTS, ...DASHBOARD_QUERIES];
const matches = (texts, pattern) => texts.flatMap((text) => [...text.matchAll(pattern)]);
const RECORDED_NAME = /\b\w+:\w+:\w+\b/g;

const RELEASED_SERIES = [
  'profile:claude_boot_timestamp_seconds:max',
  'profile:claude_boot_qwen_tokens:newest',
  'profile:claude_boot_qwen_tokens:sampled',
  'profile:claude_boot_qwen_tokens:baseline',
  'source:claude_boot_component_qwen_tokens:large',
  'profile:claude_boot_calibration_ratio:newest',
  'profile:claude_boot_calibration_ratio:sampled',
  'profile:claude_boot_estimate_error_ratio:newest',
  'bootgauge:grafana:info',
];

const RELEASED_THRESHOLDS = {
  growth_ratio: 0.1,
  growth_tokens: 1000,
  creep_ratio: 0.15,
  creep_tokens: 2000,
  large_component_tokens: 2500,
  budget_tokens: 60_000,
  budget_window_ratio: 0.25,
  daily_spend_usd: 100,
  calibration_drift_ratio: 0.1,
  estimate_error_ratio: 0.1,
  uncalibrated_ratio: 0.5,
  unrecognised_ratio: 0.1,
  replicas: 1,
  failures: 5,
};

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
    const made = [
      'source',
      'side',
      'le',
      'alertname',
      'severity',
      'job',
      'instance',
      'namespace',
      'part',
      'period',
      'url',
      'look_up',
    ];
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
      // Released, so it is still recorded for users' own queries.
      new Set([
        ...matches(ALL, RECORDED_NAME).map(([name]) => name),
        'profile:claude_boot_qwen_tokens:sampled',
      ]),
      new Set(RULES.flatMap(({ record }) => record ?? [])),
    ));

  it('keep every released recording rule and threshold', () => {
    const recorded = (name) => RULES.find(({ record }) => record === name);
    for (const name of RELEASED_SERIES) assert.ok(recorded(name), name);
    for (const [name, value] of Object.entries(RELEASED_THRESHOLDS))
      assert.equal(Number(recorded(`bootgauge:${name}:threshold`).expr), value, name);
  });

  it('read no more than 16 minutes of a scraped series in a dashboard', () => {
    const ranges = matches(DASHBOARD_QUERIES, /(?<![\w:])(?:claude|bootgauge)_\w+\{[^}]*\}\[(.*?)\]/g).map(
      ([, range]) => range,
    );
    assert.deepEqual([...new Set(ranges)].sort(), ['15m', '16m']);
  });

  it('look things up only for the few alerts that are marked for it', () => {
    const annotations = RULES.flatMap(({ annotations = {} }) => Object.values(annotations));
    for (const text of annotations)
      assert.doesNotMatch(text.split('{{ if $labels.look_up }}')[0], /\bquery\b/);
  });

  it('keep the namespace wherever a rule groups by profile', () => {
    const lists = matches(
      RULES.map(({ expr }) => expr),
      /\b(?:by|on) \(([^)]*(?:user|instance)[^)]*)\)/g,
    );
    assert.deepEqual(
      lists.map(([, list]) => list).filter((list) => !list.includes('namespace')),
      [],
    );
  });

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
