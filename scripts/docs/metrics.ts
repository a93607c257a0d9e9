import { PROFILE_LABELS } from '../../src/model/profile.js';
import { METRICS } from '../../src/outputs/metrics/catalogue.js';
import { code, section } from './table.js';

function titleOf(name: string): string {
  if (name.startsWith('claude_boot_')) return 'Boots';
  return name.startsWith('claude_') ? 'Requests' : 'bootgauge itself';
}

function labelList(labels: readonly string[]): string {
  const hasProfile = PROFILE_LABELS.every((label) => labels.includes(label));
  const rest = labels.slice(hasProfile ? PROFILE_LABELS.length : 0).map(code);
  return (hasProfile ? ['P', ...rest] : rest).join(', ');
}

export function metricsTables(): string {
  const titles = new Set(Object.keys(METRICS).map(titleOf));
  return Array.from(titles, (title) => {
    const rows = Object.entries(METRICS)
      .filter(([name]) => titleOf(name) === title)
      .map(([name, { type, labels, help }]) => [code(name), type, labelList(labels), help]);
    return section(title, ['Metric', 'Type', 'Labels', 'Meaning'], rows);
  }).join('\n');
}
