import { readFileSync } from 'node:fs';
import { PanelBuilder, TextMode } from '@grafana/grafana-foundation-sdk/text';
import { board, FIRING } from '../board.js';
import { PROFILE_COLUMNS, table } from '../table.js';

// The runbook is also a dashboard, so that an alert can link to it wherever the manual is kept.
const MANUAL = readFileSync(new URL('../../docs/alerts.md', import.meta.url), 'utf8').replaceAll('\r', '');
const RUNBOOK = [...MANUAL.matchAll(/^### (Boot\w+)\n([^]*?)(?=^##|(?![^]))/gm)].map(
  ([, name = '', text = '']) => ({ name, text: text.trim() }),
);

const FIRST_ENTRY_ID = 100;

export function runbookPanelId(alert: string): number {
  const index = RUNBOOK.findIndex(({ name }) => name === alert);
  if (index < 0) throw new Error(`docs/alerts.md has no runbook entry for ${alert}`);
  return FIRST_ENTRY_ID + index;
}

export const alerts = board('alerts', {
  description: 'What is firing, and what to do about each alert.',
  panels: [
    table({
      title: 'What is firing?',
      description: 'Needs the alert rules. Alertmanager has the summary of each, with its figures.',
      width: 24,
      labels: { alertname: 'Alert', severity: 'Severity', ...PROFILE_COLUMNS },
      columns: [{ title: 'Alerts', unit: 'count', expr: FIRING }],
      colour: 'red',
      empty: 'Nothing',
    }).height(8),
    ...RUNBOOK.map(({ name, text }) =>
      new PanelBuilder()
        .id(runbookPanelId(name))
        .title(name)
        .description('From docs/alerts.md.')
        .span(8)
        .height(8)
        .mode(TextMode.Markdown)
        .content(text),
    ),
  ],
});
