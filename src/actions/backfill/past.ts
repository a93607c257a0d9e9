// Turns the history into the series that the dashboards read. A name with colons is that of a recording rule.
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

const DAY_MS = 86_400_000;

/** The gauges from one boot until the next. */
interface BootGaugeSpan {
  timeMs: number;
  raw: Series[];
  calibrated: Series[];
}

/** The past of one caller, which is the recording rules' word for a project and a user. */
export interface CallerPast {
  labels: Pick<Profile, 'project' | 'user'>;
  ledger: Ledger;
  /** For each profile: its gauges through time, and its last boot that is not partial. */
  boots: Map<string, { spans: BootGaugeSpan[]; lastWhole?: Boot }>;
}

export interface BackfillPeriod {
  fromMs: number;
  untilMs: number;
  /** Whether a service was counting for Prometheus at this time. */
  isLive: (timeMs: number) => boolean;
}

const qwenTokensOf = (boot: Boot) => sum(bootComponents(boot).map((row) => row.qwen_tokens));

function addUsage({ ledger }: CallerPast, profile: Profile, usage: PastUsage, config: Config): void {
  const add = (counter: string, labels: object, amount: number, level = 'replica') =>
    ledger.add(`${level}:claude_${counter}:increase15m`, { ...profile, ...labels }, usage.timeMs, amount);
  if (usage.requests > 0) add('api_requests', { status: String(usage.status ?? OTHER) }, usage.requests);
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

/** Sets the size of each server, file and other component as a day began. The panel "What grew?" compares with it. */
function addArrival(
  { ledger }: CallerPast,
  profile: Profile,
  boot: Boot,
  timeMs: number,
  config: Config,
): void {
  ledger.set('profile:claude_boot_qwen_tokens:arrived', profile, timeMs, qwenTokensOf(boot));
  if (config.detail !== 'component') return;
  const sources = new Map<string, { labels: Record<string, string>; qwen: number }>();
  for (const folded of foldComponents(bootComponents(boot), config)) {
    const { category, group, component } = folded.labels;
    const labels = { ...profile, category, source: group || component };
    const key = `${category} ${labels.source}`;
    sources.set(key, { labels, qwen: folded.qwen + (sources.get(key)?.qwen ?? 0) });
  }
  for (const { labels, qwen } of sources.values()) {
    ledger.set('source:claude_boot_component_qwen_tokens:arrived', labels, timeMs, qwen);
  }
}

function addBoot(
  caller: CallerPast,
  profile: Profile,
  past: PastBoot,
  { fromMs }: BackfillPeriod,
  pricing: Pricing,
  config: Config,
): void {
  const { timeMs } = past;
  const { spans = [], lastWhole: before } = caller.boots.get(profileKey(profile)) ?? {};
  const boot = before ? withMissing(past.boot, before) : past.boot;
  const last = spans.at(-1);
  const isWhole = boot.fidelity !== 'partial';
  caller.boots.set(profileKey(profile), { spans, lastWhole: isWhole ? boot : before });

  // Gauges are sampled each quarter of an hour, so a boot replaces an earlier one of its quarter or before the period.
  if (last && (timeMs < fromMs || Math.ceil(last.timeMs / QUARTER_MS) === Math.ceil(timeMs / QUARTER_MS)))
    spans.pop();
  const { raw, calibrated } = bootGauges({ ...past, boot }, profile, pricing, {
    ...config,
    detail: 'category',
  });
  spans.push({ timeMs, raw, calibrated: calibrated ?? last?.calibrated ?? [] });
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
  { boots, ledger }: CallerPast,
  period: BackfillPeriod,
  { profileExpiryDays }: Config,
): void {
  const lifeMs = profileExpiryDays > 0 ? profileExpiryDays * DAY_MS : Infinity;
  for (const { spans } of boots.values()) {
    for (const [at, { timeMs, raw, calibrated }] of spans.entries()) {
      const endMs = Math.min(spans[at + 1]?.timeMs ?? Infinity, timeMs + lifeMs, period.untilMs);
      const firstMs = Math.ceil(Math.max(timeMs, period.fromMs) / QUARTER_MS) * QUARTER_MS;
      for (let atMs = firstMs; atMs < endMs; atMs += QUARTER_MS) {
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
): CallerPast[] {
  const callers = new Map<string, CallerPast>();
  for (const event of events) {
    const profile = profileLabels(event.type === 'boot' ? event.boot.profile : event.profile, config);
    const labels = { project: profile.project, user: profile.user };
    const caller: CallerPast = callers.get(JSON.stringify(labels)) ?? {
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
