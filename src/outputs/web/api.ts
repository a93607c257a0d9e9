import type { Pricing } from '../../history/cost/pricing.js';
import type { History } from '../../history/queries/history.js';
import { findUnused } from '../../history/queries/unused.js';
import type { StoredBoot } from '../../history/store/boot-body.js';
import { bestTokens, bootComponents, sizeOf, type Boot } from '../../model/boot.js';
import type { ByCategory } from '../../model/category.js';
import { diffBoots } from '../../model/diff/diff.js';
import { PROFILE_LABELS } from '../../model/profile.js';
import { bootsCsv } from '../report/boot-csv.js';
import type { UnusedReport } from '../report/unused.js';
import type { PricedBoot, Status, TrendPoint } from './answers.js';
import { limitOf, parametersOf, Rejection, sinceOf } from './query.js';
import { json, type Reply } from './reply.js';

export interface Sources {
  history: History;
  pricing: Pricing;
  status: Status;
}

type Route = (query: URLSearchParams, sources: Sources) => unknown;

const BOOT_PATH = /^\/api\/boots\/(\w+)(\.csv)?$/;

function stored(history: History, id: string): StoredBoot {
  const found = history.stored(id);
  if (!found) throw new Rejection(404, `the history has no boot ${JSON.stringify(id)}`);
  return found;
}

function priced({ boot, longContext, cacheTtl }: StoredBoot, pricing: Pricing): PricedBoot {
  return {
    ...boot,
    context_window_tokens: pricing.contextWindow(boot.profile.model, longContext),
    cost_usd: pricing.bootCost({ boot, cacheTtl }),
  };
}

function pointOf(boot: Boot): TrendPoint {
  const categories: ByCategory = {};
  for (const row of bootComponents(boot)) {
    categories[row.category] = (categories[row.category] ?? 0) + bestTokens(row);
  }
  const { id, time, client_version, cal_source } = boot;
  return { id, time, client_version, cal_source, tokens: sizeOf(boot), categories };
}

const listing =
  (list: 'profiles' | 'boots'): Route =>
  (query, { history }) => {
    const given = parametersOf(query, [...PROFILE_LABELS, 'since', 'limit']);
    const { since = 'all', limit = '100', ...labels } = given;
    return history[list]({ ...labels, since: sinceOf(since) }, limitOf(limit));
  };

const ROUTES: Partial<Record<string, Route>> = {
  '/api/status'(query, { status }) {
    parametersOf(query, []);
    return status;
  },
  '/api/profiles': listing('profiles'),
  '/api/boots': listing('boots'),
  '/api/trend'(query, { history }) {
    const { since = '30d', ...labels } = parametersOf(query, [...PROFILE_LABELS, 'since']);
    const filter = { ...labels, since: sinceOf(since) };
    // Boots of two profiles in one line would show growth where there is none.
    if (history.profiles(filter, 2).length > 1) {
      throw new Rejection(400, `several profiles match; name one by ${PROFILE_LABELS.join(', ')}`);
    }
    return history.trend(filter).map(pointOf);
  },
  '/api/diff'(query, { history }) {
    const { before, after } = parametersOf(query, ['before', 'after']);
    if (!before || !after) throw new Rejection(400, 'give the ids of two boots, as before and after');
    return diffBoots(stored(history, before).boot, stored(history, after).boot);
  },
  '/api/unused'(query, { history }): UnusedReport {
    const { since = '30d', ...labels } = parametersOf(query, ['project', 'user', 'since']);
    const filter = { ...labels, since: sinceOf(since) };
    const { sessions } = history.usageTotal(filter);
    return { since: filter.since ?? null, sessions, unused: findUnused(history, filter) };
  },
};

/** Nothing for a path that is not the API's. Throws a Rejection for a request that is at fault. */
export function answerApi(path: string, query: URLSearchParams, sources: Sources): Reply | undefined {
  const route = ROUTES[path];
  if (route) return json(200, route(query, sources));

  const [, id, csv] = BOOT_PATH.exec(path) ?? [];
  if (id === undefined) return undefined;
  parametersOf(query, []);
  const found = stored(sources.history, id);
  if (!csv) return json(200, priced(found, sources.pricing));
  return {
    status: 200,
    type: 'text/csv; charset=utf-8',
    body: bootsCsv([found.boot]),
    headers: { 'content-disposition': `attachment; filename="boot-${id}.csv"` },
  };
}
