import { keysOf, SETTINGS, type SettingKey } from '../../src/config/schema.js';
import type { Setting } from '../../src/config/setting.js';
import { ANALYSIS_SETTINGS, LIMIT_SETTINGS } from '../../src/config/settings/analysis.js';
import { BUDGET_SETTINGS } from '../../src/config/settings/budget.js';
import { CLIENT_SETTINGS } from '../../src/config/settings/client.js';
import { HISTORY_SETTINGS } from '../../src/config/settings/history.js';
import { BACKFILL_SETTINGS, METRIC_SETTINGS } from '../../src/config/settings/metrics.js';
import { PRICE_SETTINGS } from '../../src/config/settings/prices.js';
import { PROXY_SETTINGS } from '../../src/config/settings/proxy.js';
import { REPORT_SETTINGS } from '../../src/config/settings/reports.js';
import { WEB_SETTINGS } from '../../src/config/settings/web.js';
import { code, section } from './table.js';

export const GROUPS: Record<string, SettingKey[]> = {
  Proxy: keysOf(PROXY_SETTINGS),
  'Operations port': keysOf(WEB_SETTINGS),
  Analysis: keysOf(ANALYSIS_SETTINGS),
  'Reports and logs': keysOf(REPORT_SETTINGS),
  Metrics: keysOf({ ...METRIC_SETTINGS, ...BACKFILL_SETTINGS }),
  'History and prices': keysOf({ ...HISTORY_SETTINGS, ...PRICE_SETTINGS }),
  Client: keysOf(CLIENT_SETTINGS),
  Budget: keysOf(BUDGET_SETTINGS),
  Limits: keysOf(LIMIT_SETTINGS),
};

function defaultOf(key: SettingKey, { default: value }: Setting<unknown>): string {
  // Its value depends on who runs this script, and where.
  if (key === 'data-dir') return "the platform's state directory";
  const written = typeof value === 'string' ? value : JSON.stringify(value);
  return ['null', '[]', '{}'].includes(written) ? '' : code(written);
}

function rowOf(key: SettingKey): string[] {
  const setting: Setting<unknown> = SETTINGS[key];
  return [code(key), code(setting.placeholder ?? 'true|false'), defaultOf(key, setting), setting.doc];
}

export const settingsTables = (): string =>
  Object.entries(GROUPS)
    .map(([title, keys]) => section(title, ['Key', 'Value', 'Default', 'Meaning'], keys.map(rowOf)))
    .join('\n');
