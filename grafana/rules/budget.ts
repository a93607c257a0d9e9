import { newest, PROFILE, selector } from '../promql.js';
import { IN_USE, limit, lookUp, OURS, ours, percent, PROFILE_NAME, whole, type Alert } from './alert.js';
import { current, threshold } from './recorded.js';

const usd = (value = '.Value') => `\${{ printf "%.2f" ${value} }}`;
const today = (metric: string, ...matchers: string[]) => `increase(${selector(metric, ...matchers)}[1d])`;

export const BUDGET_ALERTS: Alert[] = [
  {
    name: 'BootContextOverBudget',
    severity: 'warning',
    expr: `${newest(current, 'claude_boot_tokens')} > ${threshold('budget_tokens')} and ${IN_USE}`,
    keepFiringFor: '15m',
    summary: `The boot of ${PROFILE_NAME} is ${whole('$value')} tokens; the budget is ${limit('budget_tokens', whole())}.`,
    board: 'overview',
  },
  {
    name: 'BootContextFillsWindow',
    severity: 'warning',
    expr: `${newest(current, 'claude_boot_context_window_ratio')} > ${threshold('budget_window_ratio')} and ${IN_USE}`,
    keepFiringFor: '15m',
    summary: `The boot of ${PROFILE_NAME} takes ${percent('$value')} of the context window; the budget is ${limit('budget_window_ratio', percent())}.`,
    board: 'overview',
  },
  {
    name: 'BootDailySpendOverBudget',
    severity: 'warning',
    expr: `sum by (user) (${today('claude_api_cost_usd_total')}) > ${threshold('daily_spend_usd')}`,
    keepFiringFor: '1h',
    summary:
      `${ours(['user'])}User {{ $labels.user }} spent ${usd('$value')} in 24 hours; the budget is ${limit('daily_spend_usd', usd())}.` +
      lookUp(`sum(${today('claude_boot_spend_usd_total', OURS)})`, ` Boot context was ${usd()} of it.`) +
      lookUp(
        `topk(1, sum by (${PROFILE}) (${today('claude_api_cost_usd_total', OURS)}))`,
        ` Spent most: ${PROFILE_NAME.replaceAll('$labels', '.Labels')}, ${usd()}.`,
      ),
    board: 'cost',
  },
];
