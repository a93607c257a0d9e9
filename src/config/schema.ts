import { ANALYSIS_SETTINGS, LIMIT_SETTINGS } from './settings/analysis.js';
import { BUDGET_SETTINGS } from './settings/budget.js';
import { CLIENT_SETTINGS } from './settings/client.js';
import { HISTORY_SETTINGS } from './settings/history.js';
import { BACKFILL_SETTINGS, METRIC_SETTINGS } from './settings/metrics.js';
import { PRICE_SETTINGS } from './settings/prices.js';
import { PROXY_SETTINGS } from './settings/proxy.js';
import { REPORT_SETTINGS } from './settings/reports.js';
import { WEB_SETTINGS } from './settings/web.js';

export const SETTINGS = {
  ...PROXY_SETTINGS,
  ...WEB_SETTINGS,
  ...ANALYSIS_SETTINGS,
  ...REPORT_SETTINGS,
  ...METRIC_SETTINGS,
  ...BACKFILL_SETTINGS,
  ...HISTORY_SETTINGS,
  ...PRICE_SETTINGS,
  ...CLIENT_SETTINGS,
  ...BUDGET_SETTINGS,
  ...LIMIT_SETTINGS,
};

export type SettingKey = keyof typeof SETTINGS;

type CamelCase<Key> = Key extends `${infer Head}-${infer Tail}`
  ? `${Head}${Capitalize<CamelCase<Tail>>}`
  : Key;

/** Plain data, so that it can cross to a thread. The key `metrics-port` is `config.metricsPort`. */
export type Config = { [Key in SettingKey as CamelCase<Key>]: (typeof SETTINGS)[Key]['default'] };

export const keysOf = <Group extends object>(group: Group) => Object.keys(group) as (keyof Group)[];

export const fieldOf = (key: SettingKey) =>
  key.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase()) as keyof Config;

export const variableOf = (key: SettingKey): string => `BOOTGAUGE_${key.toUpperCase().replaceAll('-', '_')}`;

export const DEFAULTS = Object.fromEntries(
  keysOf(SETTINGS).map((key) => [fieldOf(key), SETTINGS[key].default]),
) as Config;
