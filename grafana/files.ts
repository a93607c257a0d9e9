import { readFileSync } from 'node:fs';
import { parse, stringify } from 'yaml';
import { alerts } from './boards/alerts.js';
import { components } from './boards/components.js';
import { cost } from './boards/cost.js';
import { fleet } from './boards/fleet.js';
import { health } from './boards/health.js';
import { overview } from './boards/overview.js';
import { RULE_GROUPS } from './rules/groups.js';

export const ROOT = new URL('../', import.meta.url);

const THRESHOLDS = 'deploy/prometheus/rules/thresholds.yaml';

const yaml = (value: object) =>
  `# Written by \`npm run generate:stack\` from grafana/rules/ and ${THRESHOLDS}.\n` +
  stringify(value, { lineWidth: 110, aliasDuplicateObjects: false });

/** The SDK's defaults include keys that Grafana 13 does not have there. */
const RETIRED_KEYS = ['auto', 'auto_min', 'auto_count', 'footer'];

/** They also put every link and annotation switch in a menu, and only leaving the key out undoes that. */
const withoutSdkDefaults = (key: string, value: unknown) =>
  RETIRED_KEYS.includes(key) || (key === 'placement' && value === 'inControlsMenu') ? undefined : value;

const DASHBOARDS = Object.entries({ fleet, overview, components, cost, health, alerts });

const dashboardsIn = (folder: string, indent: number) =>
  Object.fromEntries(
    DASHBOARDS.map(([name, dashboard]) => [
      `${folder}/${name}.json`,
      `${JSON.stringify(dashboard, withoutSdkDefaults, indent)}\n`,
    ]),
  );

const thresholds = parse(readFileSync(new URL(THRESHOLDS, ROOT), 'utf8')) as { groups: object[] };
const allRules = { groups: [...thresholds.groups, ...RULE_GROUPS] };

/** The text of each generated file, by its path from the repository's root. */
export const FILES: Record<string, string> = {
  ...dashboardsIn('grafana/dashboards', 2),
  'deploy/prometheus/rules/alerts.yaml': yaml({ groups: RULE_GROUPS }),
  'deploy/kubernetes/prometheus-rule/prometheus-rule.yaml': yaml({
    apiVersion: 'monitoring.coreos.com/v1',
    kind: 'PrometheusRule',
    metadata: { name: 'bootgauge' },
    spec: allRules,
  }),
  // A chart cannot read a file outside its folder.
  ...dashboardsIn('deploy/helm/bootgauge/files/dashboards', 0),
  'deploy/helm/bootgauge/files/rules.yaml': yaml(allRules),
};
