import { Hono, type Context } from 'hono';
import type { Pricing } from '../../history/cost/pricing.js';
import { gatherCache } from '../../history/queries/cache.js';
import type { Filter } from '../../history/queries/filter.js';
import type { History } from '../../history/queries/history.js';
import { explainedDiff } from '../../history/queries/trims.js';
import { gatherUnused } from '../../history/queries/unused.js';
import type { StoredBoot } from '../../history/store/boot-body.js';
import { bestTokens, bootComponents, sizeOf, type Boot } from '../../model/boot.js';
import type { ByCategory } from '../../model/category.js';
import { clientNameOf, PROFILE_LABELS, type Profile } from '../../model/profile.js';
import { bootsCsv } from '../report/boot-csv.js';
import type { UnusedReport } from '../report/unused.js';
import type { PricedBoot, ServiceStatus, TrendPoint } from './answers.js';
import { limitOf, queryParameters, reject, sinceOf } from './query.js';

export interface ApiSources {
  history: History;
  pricing: Pricing;
  status: ServiceStatus;
}

function priced({ boot, longContext, cacheTtl }: StoredBoot, pricing: Pricing): PricedBoot {
  return {
    ...boot,
    context_window_tokens: pricing.contextWindow(boot.profile.model, longContext, boot),
    cost_usd: pricing.bootCost({ boot, cacheTtl }),
  };
}

function pointOf(boot: Boot): TrendPoint {
  const categories: ByCategory = {};
  for (const row of bootComponents(boot)) {
    categories[row.category] = (categories[row.category] ?? 0) + bestTokens(row);
  }
  const { id, time, client_version, cal_source } = boot;
  return {
    id,
    time,
    client: clientNameOf(boot.profile),
    client_version,
    cal_source,
    tokens: sizeOf(boot),
    categories,
  };
}

/** Ends in a line break, for whoever reads it in a terminal. */
export const json = (value: unknown, status = 200, headers = {}): Response =>
  new Response(`${JSON.stringify(value)}\n`, {
    status,
    headers: { 'content-type': 'application/json; charset=utf-8', ...headers },
  });

/** The routes under /api. */
export function createApi({ history, pricing, status }: ApiSources): Hono {
  const stored = (id: string) =>
    history.stored(id) ?? reject(404, `the history has no boot ${JSON.stringify(id)}`);

  const listing = (list: 'profiles' | 'boots' | 'sessions') => (c: Context) => {
    const {
      since = 'all',
      limit = '100',
      ...labels
    } = queryParameters(c, [...PROFILE_LABELS, 'since', 'limit']);
    return json(history[list]({ ...labels, since: sinceOf(since) }, limitOf(limit)));
  };

  function periodOf(c: Context, labels: readonly (keyof Profile)[]): Filter {
    const { since = '30d', ...given } = queryParameters(c, [...labels, 'since']);
    return { ...given, since: sinceOf(since) };
  }

  const api = new Hono();
  api
    .get('/status', (c) => {
      queryParameters(c, []);
      return json(status);
    })
    .get('/profiles', listing('profiles'))
    .get('/boots', listing('boots'))
    .get('/boots/:file{\\w+(?:\\.csv)?}', (c) => {
      queryParameters(c, []);
      const [id = '', csv] = c.req.param('file').split('.');
      if (!csv) return json(priced(stored(id), pricing));
      return c.body(bootsCsv([stored(id).boot]), 200, {
        'content-type': 'text/csv; charset=utf-8',
        'content-disposition': `attachment; filename="boot-${id}.csv"`,
      });
    })
    .get('/trend', (c) => {
      const filter = periodOf(c, PROFILE_LABELS);
      // Boots of two profiles in one line would show growth where there is none.
      if (history.profiles(filter, 2).length > 1)
        reject(400, `several profiles match; name one by ${PROFILE_LABELS.join(', ')}`);
      return json(history.trend(filter).map(pointOf));
    })
    .get('/diff', (c) => {
      const { before, after } = queryParameters(c, ['before', 'after']);
      if (!before || !after) reject(400, 'give the ids of two boots, as before and after');
      return json(explainedDiff(history, stored(before).boot, stored(after).boot));
    })
    .get('/cache', (c) => json(gatherCache(history, periodOf(c, ['project', 'user']), pricing)))
    .get('/sessions', listing('sessions'))
    .get('/sessions/:id', (c) => {
      queryParameters(c, []);
      const turns = history.turns(c.req.param('id'));
      return turns.length > 0
        ? json(turns)
        : reject(404, `the history has no turns of the session ${JSON.stringify(c.req.param('id'))}`);
    })
    .get('/unused', (c) => {
      const filter = periodOf(c, ['project', 'user']);
      const { sessions } = history.usageTotal(filter);
      return json({
        since: filter.since ?? null,
        sessions,
        ...gatherUnused(history, filter),
      } satisfies UnusedReport);
    });
  return api;
}
