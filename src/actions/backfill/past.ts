import { sum } from '../../base/sums.js';
import type { Config } from '../../config/schema.js';
import type { Pricing } from '../../history/cost/pricing.js';
import type { PastBoot, PastUsage } from '../../history/queries/replay.js';
import { bootComponents, type Boot } from '../../model/boot.js';
import { withMissing } from '../../model/diff/comparable.js';
import { profileKey, type Profile } from '../../model/profile.js';
import { TOKEN_TYPES } from '../../model/usage.js';
import { bootGauges } from '../../outputs/metrics/boot-gauges.js';
import { foldComponents } from '../../outputs/metrics/fold.js';
import {
  componentLabels,
  labelValue,
  missLabels,
  OTHER,
  profileLabels,
} from '../../outputs/metrics/labels.js';
import type { Series } from '../../outputs/metrics/series.js';
import { createLedger, QUARTER_MS, quarterOf, type Ledger } from './ledger.js';

// The history as the series that the dashboards read. The names with a colon are those of the recording rules.

const DAY_MS = 86_400_000;

/** The gauges from one boot until the next. */
interface Shown {
  timeMs: number;
  raw: Series[];
  calibrated: Series[];
}

/** The past of one project and user. */
export interface Caller {
  labels: Pick<Profile, 'project' | 'user'>;
  ledger: Ledger;
  boots: Map<string, { shown: Shown[]; whole?: Boot }>;
}

export interface BackfillPeriod {
  fromMs: number;
  untilMs: number;
  /** Whether a service was counting for Prometheus at this time. */
  isLive: (timeMs: number) => boolean;
}

const qwenTokensOf = (boot: Boot) => sum(bootComponents(boot).map((row) => row.qwen_tokens));

function addUsage({ ledger }: Caller, profile: Profile, usage: PastUsage, config: Config): void {
  const add = (counter: string, labels: object, amount: number, level = 'replica') =>
    ledger.add(`${level}:claude_${counter}:increase15m`, { ...profile, ...labels }, usage.timeMs, amount);
  add('api_requests', { status: String(usage.status ?? OTHER) }, usage.requests);
  for (const token_type of TOKEN_TYPES) add('api_tokens', { token_type }, usage.tokens[token_type]);
  add('api_cost_usd', {}, usage.costUsd);
  add('boot_spend_usd', {}, sum(Object.values(usage.bootUsd)), 'replica_profile');
  for (const [category, usd] of Object.entries(usage.bootUsd)) add('boot_spend_usd', { category }, usd);
  if (usage.miss) {
    const labels = missLabels(usage.miss, config);
    if (config.detail !== 'component' && labels.component !== '') labels.component = OTHER;
    add('cache_miss_tokens', labels, usage.miss.missed_tokens);
    add('cache_miss_usd', labels, usage.miss.cost_usd ?? 0);
  }
  if (config.detail !== 'component') return;
  const { project, user } = profile;
  for (const call of usage.calls) {
    const labels = { project, user, ...componentLabels(call, config) };
    ledger.set('caller:claude_tool_calls:seen', labels, quarterOf(usage.timeMs), 1);
  }
}

/** What "What grew?" compares with: the size of each server, file and other component as a day began. */
function addArrival({ ledger }: Caller, profile: Profile, boot: Boot, timeMs: number, config: Config): void {
  ledger.set('profile:claude_boot_qwen_tokens:arrived', profile, timeMs, qwenTokensOf(boot));
  if (config.detail !== 'component') return;
  const sources = new Map<string, { labels: Record<string, string>; qwen: number }>();
  for (const {
    labels: { category, group, component },
    qwen,
  } of foldComponents(bootComponents(boot), config)) {
    const labels = { ...profile, category, source: group || component };
    const key = `${category} ${labels.source}`;
    sources.set(key, { labels, qwen: qwen + (sources.get(key)?.qwen ?? 0) });
  }
  for (const { labels, qwen } of sources.values()) {
    ledger.set('source:claude_boot_component_qwen_tokens:arrived', labels, timeMs, qwen);
  }
}

function addBoot(
  caller: Caller,
  profile: Profile,
  past: PastBoot,
  { fromMs }: BackfillPeriod,
  pricing: Pricing,
  config: Config,
): void {
  const { timeMs } = past;
  const { shown = [], whole: before } = caller.boots.get(profileKey(profile)) ?? {};
  const boot = before ? withMissing(past.boot, before) : past.boot;
  const last = shown.at(-1);
  const isWhole = boot.fidelity !== 'partial';
  caller.boots.set(profileKey(profile), { shown, whole: isWhole ? boot : before });

  // Only the last boot of a quarter is ever sampled, and only the last one before the period.
  if (last && (timeMs < fromMs || Math.ceil(last.timeMs / QUARTER_MS) === Math.ceil(timeMs / QUARTER_MS)))
    shown.pop();
  const { raw, calibrated } = bootGauges({ ...past, boot }, profile, pricing, {
    ...config,
    detail: 'category',
  });
  shown.push({ timeMs, raw, calibrated: calibrated ?? last?.calibrated ?? [] });
  if (timeMs < fromMs || !isWhole) return;

  const isFirstOfDay = Math.floor(timeMs / DAY_MS) !== Math.floor((last?.timeMs ?? 0) / DAY_MS);
  if (isFirstOfDay) addArrival(caller, profile, before ?? boot, timeMs, config);
  if (before && before.client_version !== boot.client_version) {
    const labels = { ...profile, client_version: labelValue(boot.client_version, config) };
    caller.ledger.set(
      'profile:claude_boot_qwen_tokens:upgrade',
      labels,
      timeMs,
      qwenTokensOf(boot) - qwenTokensOf(before),
    );
  }
}

/** Adds each profile's gauges on every quarter of an hour, where Grafana's steps fall in any time zone. */
export function addGauges(
  { boots, ledger }: Caller,
  period: BackfillPeriod,
  { profileExpiryDays }: Config,
): void {
  const lifeMs = profileExpiryDays > 0 ? profileExpiryDays * DAY_MS : Infinity;
  for (const { shown } of boots.values()) {
    for (const [at, { timeMs, raw, calibrated }] of shown.entries()) {
      const endMs = Math.min(shown[at + 1]?.timeMs ?? Infinity, timeMs + lifeMs, period.untilMs);
      for (
        let atMs = Math.ceil(Math.max(timeMs, period.fromMs) / QUARTER_MS) * QUARTER_MS;
        atMs < endMs;
        atMs += QUARTER_MS
      ) {
        if (period.isLive(atMs)) continue;
        for (const { name, labels, value } of [...raw, ...calibrated])
          ledger.set(name, labels, atMs, Number(value));
      }
    }
  }
}

/** Takes the history in order of time. What a service has counted for Prometheus is left out. */
export function gatherPast(
  events: Iterable<PastBoot | PastUsage>,
  period: BackfillPeriod,
  pricing: Pricing,
  config: Config,
): Caller[] {
  const callers = new Map<string, Caller>();
  for (const event of events) {
    const profile = profileLabels(event.type === 'boot' ? event.boot.profile : event.profile, config);
    const labels = { project: profile.project, user: profile.user };
    const caller: Caller = callers.get(JSON.stringify(labels)) ?? {
      labels,
      ledger: createLedger(),
      boots: new Map(),
    };
    callers.set(JSON.stringify(labels), caller);

    if (event.type === 'boot') addBoot(caller, profile, event, period, pricing, config);
    if (event.timeMs < period.fromMs || (!event.isPast && period.isLive(event.timeMs))) continue;
    if (event.type === 'usage') addUsage(caller, profile, event, config);
    else {
      const captured = { ...profile, cal_source: event.boot.cal_source };
      caller.ledger.add('replica:claude_boot_captures:increase15m', captured, event.timeMs, 1);
    }
  }
  return [...callers.values()];
}
