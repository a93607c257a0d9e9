import assert from 'node:assert/strict';
import { ALERTS, begins, fires, silent, sums } from './support/rule-test.js';
import { DAY, HOUR, PROFILE, seriesName } from './support/timeline.js';
import { readText } from './support/tools.js';

const NAME = 'harbour (ada, main, cli, opus)';
const REPLICA = { job: 'bootgauge', instance: 'a' };

const counter = (name, labels, values) => ({ series: seriesName(name, { ...REPLICA, ...labels }), values });

describe('budget alerts', () => {
  it('fire over the token budget', () =>
    fires(
      'BootContextOverBudget',
      { boots: [{ at: 0, ratio: 3.1 }], end: 2 },
      {
        summary: `The boot of ${NAME} is 62000 tokens; the budget is 60000.`,
      },
    ));

  it('fire over the share of the window', () =>
    fires(
      'BootContextFillsWindow',
      { boots: [{ at: 0, window: 100_000 }], end: 2 },
      {
        summary: `The boot of ${NAME} takes 30% of the context window; the budget is 25%.`,
      },
    ));

  it('do not add up replicas or profiles', () => {
    const boots = [{}, { instance: 'b' }, { profile: { user: 'bo' } }];
    return silent('.+', { boots: boots.map((boot) => ({ ...boot, at: 0, ratio: 2, window: 2e5 })), end: 10 });
  });

  it('end a day after the last boot', () =>
    silent('.+', {
      boots: [{ at: 0, ratio: 4, window: 1e5 }],
      step: 30,
      from: DAY + HOUR,
      end: DAY + 3 * HOUR,
    }));

  const spend = (profile) => ({
    series: [
      counter('claude_api_cost_usd_total', PROFILE, '0+3x24'),
      counter('claude_api_cost_usd_total', { ...PROFILE, ...profile, instance: 'b' }, '0+2x24'),
      counter('claude_boot_spend_usd_total', { ...PROFILE, category: 'tool' }, '0+1x24'),
    ],
    step: HOUR,
    end: DAY,
  });

  it("fire over a user's daily spend, across projects and replicas", () =>
    fires('BootDailySpendOverBudget', spend({ project: 'marina' }), {
      labels: { user: 'ada' },
      summary: `User ada spent $120.00 in 24 hours; the budget is $100.00. Boot context was $24.00 of it. Spent most: ${NAME}, $72.00.`,
      link: 'cost',
    }));

  it("keep users' spend apart", () => silent('.+', spend({ user: 'bo' })));
});

describe('BootCacheKeepsBreaking', () => {
  /** Each of these users misses 40,000 tokens, for 25 cents, in each of so many quarters of an hour. */
  const misses = (users, quarters, labels = { cause: 'mcp_server', component: 'tides' }) => ({
    series: users.flatMap((user) =>
      Object.entries({ tokens: 40_000, usd: 0.25 }).map(([unit, step]) =>
        counter(`claude_cache_miss_${unit}_total`, { ...PROFILE, user, ...labels }, `0+${step}x${quarters}`),
      ),
    ),
    step: 15,
    end: HOUR,
  });

  it('fires once for a server that breaks the cache of two people', () =>
    fires('BootCacheKeepsBreaking', misses(['ada', 'bo'], 3), {
      labels: { cause: 'mcp_server', component: 'tides' },
      summary:
        'tides (mcp_server) keeps breaking the prompt cache of 2 profiles: 240000 tokens were paid for again in 24 hours, for $1.50.',
      link: 'cost',
      range: '7d',
    }));

  it('is silent for a change that everyone meets once', () =>
    silent('.+', misses(['ada', 'bo', 'cy', 'di'], 1)));

  it('is silent for pauses', () => silent('.+', misses(['ada'], 4, { cause: 'expired' })));

  for (const component of ['', 'resume'])
    it(`is silent for changed tools with "${component}" in place of a component`, () =>
      silent('.+', misses(['ada'], 4, { cause: 'tool', component })));
});

describe('the recorded gains of a counter', () => {
  const cases = {
    'add up to it exactly': ['0 1 1 4 4x12 9x14', 9],
    'keep what came just before a gap': ['0 1 2 3 5 stale _x20 5x4', 5],
    'keep what came during a gap': ['0 1 stale _x20 6x7', 6],
    'count a restart from 0': ['0 2 4 6 stale _x12 0 1 3x11', 9],
    'leave out what it had before the rules': ['50 51x29', 1],
  };
  for (const [behaviour, [values, total]] of Object.entries(cases))
    it(behaviour, () =>
      sums(
        {
          series: [counter('claude_api_cost_usd_total', PROFILE, values)],
          step: 5,
          evaluation: 15,
          end: 150,
        },
        { 'sum_over_time(replica:claude_api_cost_usd:increase15m[3h])': total },
      ),
    );
});

describe('calibration alerts', () => {
  const changed = (change, hours) => ({
    boots: [{ at: 0 }, ...hours.map((hour) => ({ at: DAY + hour * HOUR, ...change }))],
    step: HOUR,
    end: DAY + 6 * HOUR,
  });

  for (const [ratio, moved] of [
    [1.95, '30%'],
    [1.2, '-20%'],
  ])
    it(`fire when the ratio stays ${moved} off`, () =>
      fires('BootCalibrationDrift', changed({ ratio }, [0, 2, 4]), {
        summary: `The calibration ratio of ${NAME} has moved by ${moved}, from 1.50 to ${ratio.toFixed(2)}.`,
        link: 'health',
      }));

  for (const [error, off] of [
    [0.2, '20%'],
    [-0.25, '-25%'],
  ])
    it(`fire when a new profile's estimates are ${off} off`, () =>
      fires(
        'BootEstimateOff',
        { boots: [0, 2, 4].map((at) => ({ at, error })), end: 5 },
        {
          summary: `The estimate for ${NAME} misses the server's count by ${off}, boot after boot.`,
          link: 'health',
        },
      ));

  it('are silent for one odd boot, however long it stays the latest', () =>
    silent('.+', changed({ ratio: 2.5, error: -0.4 }, [0])));

  it('are silent for small changes', () => silent('.+', changed({ ratio: 1.55, error: 0.04 }, [0, 2, 4])));

  const captures = (none, auto) => ({
    series: Object.entries({ none, auto }).map(([source, count]) =>
      counter('claude_boot_captures_total', { ...PROFILE, cal_source: source }, `0x6 ${count}x5`),
    ),
    step: 5,
    end: HOUR,
  });

  it('fire when most boots have no usage', () =>
    fires('BootsWithoutUsage', captures(4, 1), {
      summary: `4 of 5 boots of ${NAME} came back without usage in the last hour.`,
      link: 'health',
    }));

  it('are silent for two such boots', () => silent('.+', captures(2, 0)));

  it('are silent for a few among many', () => silent('.+', captures(4, 20)));

  it('fire when much of a boot is not recognised', () =>
    fires(
      'BootLayoutUnrecognised',
      { boots: [{ at: 0, unrecognised: 5000 }], end: 2 },
      {
        summary: `No recogniser knows 25% of the 20000 Qwen3 tokens in the boot of ${NAME}, from client 2.1.353.`,
        link: 'health',
      },
    ));

  it('are silent for a little new text, and for other clients', () =>
    silent('.+', {
      boots: [
        { at: 0, unrecognised: 500 },
        { at: 0, unrecognised: 9000, profile: { entrypoint: 'unknown' } },
      ],
      end: 5,
    }));
});

describe('service alerts', () => {
  const gone = { labels: {}, summary: '0 of 1 bootgauge replicas are reporting.', link: 'health' };
  const reporting = (values, labels = {}) => ({
    series: [counter('bootgauge_build_info', labels, values)],
    replica: false,
    end: 15,
  });

  it('fire when the exporter goes', () => fires('BootgaugeGone', reporting('1x5 stale'), gone));

  it('fire when only the demo reports', () =>
    fires('BootgaugeGone', reporting('1x15', { job: 'bootgauge-demo' }), gone));

  const inNamespaces = (expected, ...reports) => ({
    series: [
      ...reports.map(([namespace, instance, values]) =>
        counter('bootgauge_build_info', { namespace, instance }, values),
      ),
      ...Object.entries(expected).map(([namespace, count]) => ({
        series: seriesName('bootgauge:replicas:threshold', { namespace }),
        values: `${count}x15`,
      })),
    ],
    replica: false,
    end: 15,
  });

  it("fire when a namespace has fewer than the chart's replicas", () =>
    fires(
      'BootgaugeGone',
      inNamespaces(
        { tools: 2, lab: 1 },
        ['tools', 'a', '1x15'],
        ['tools', 'b', '1x5 stale'],
        ['lab', 'a', '1x15'],
      ),
      { ...gone, labels: { namespace: 'tools' }, summary: '1 of 2 bootgauge replicas are reporting.' },
    ));

  it('name the namespace when no replica is left in it', () =>
    fires('BootgaugeGone', inNamespaces({}, ['tools', 'a', '1x5 stale']), {
      ...gone,
      labels: { namespace: 'tools' },
    }));

  const evictions = (reason) => ({
    series: [counter('bootgauge_evicted_profiles_total', { reason }, '0 3 7 stale _x8 7x3')],
    step: 6 * HOUR,
    end: 3 * DAY + 12 * HOUR,
  });

  it('fire once for profiles that the cap evicts, also over a weekend asleep', () =>
    begins({ BootgaugeEvicting: 1 }, evictions('cap'), {
      at: {
        name: 'BootgaugeEvicting',
        minute: 2 * DAY,
        labels: REPLICA,
        summary: 'bootgauge a has evicted 7 profiles since it started: there are more than --max-profiles.',
        link: 'health',
      },
    }));

  it('are silent for profiles that expire', () => silent('.+', evictions('idle')));

  it('are silent for a restart', () => silent('.+', reporting('1x5 stale _ 1x8')));

  for (const [alert, metric, labels, summary] of [
    ['BootgaugeFailing', 'errors', { reason: 'store' }, 'had 8 errors in 15 minutes: store.'],
    [
      'BootgaugeDropping',
      'dropped',
      { reason: 'queue' },
      'forwarded 8 requests in 15 minutes without analysing them: queue.',
    ],
    ['BootgaugeExportFailing', 'exports', { result: 'failure' }, 'had 8 OTLP exports fail in 15 minutes.'],
  ]) {
    const rising = (by) => ({
      series: [counter(`bootgauge_${metric}_total`, labels, `0x10 ${by}x4`)],
      end: 14,
    });
    const { result, ...reason } = labels;

    it(`fire ${alert} for eight in a quarter of an hour`, () =>
      fires(alert, rising(8), {
        labels: { ...REPLICA, ...reason },
        summary: `bootgauge a ${summary}`,
        link: 'health',
      }));

    it(`do not fire ${alert} for two`, () => silent('.+', rising(2)));
  }
});

it('has a test for every alert', () => {
  const tests = ['growth-alerts', 'other-alerts', 'weeks']
    .map((name) => readText(`test/stack/${name}.test.ts`))
    .join();
  assert.deepEqual(
    ALERTS.map(({ alert }) => alert).filter((name) => !tests.includes(`'${name}'`)),
    [],
  );
});
