import type { Command } from 'commander';
import { backfill } from '../actions/backfill/backfill.js';
import { keysOf } from '../config/schema.js';
import { METRIC_SETTINGS } from '../config/settings/metrics.js';
import { renderBackfill } from '../outputs/report/backfill.js';
import { askHistory } from './ask-history.js';
import { withHistory } from './history-options.js';
import { withFormat } from './options.js';

const BACKFILL_SETTINGS = [
  'prometheus-url',
  'prices',
  ...keysOf(METRIC_SETTINGS).filter((key) => key !== 'otlp-temporality' && key !== 'max-profiles'),
] as const;

export function define(command: Command): void {
  withFormat(withHistory(command, '90d', BACKFILL_SETTINGS), ['table', 'json']).action(
    async ({ format }: { format: 'table' | 'json' }) => {
      const result = await askHistory(command, backfill);
      if (result) process.stdout.write(renderBackfill(result, format));
    },
  );
}
