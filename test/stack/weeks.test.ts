import { begins } from './support/rule-test.js';
import { DAY, HOUR, PROFILE, RADIO, USUAL, withMemory, workingDays } from './support/timeline.js';

// Weeks of a team's life, with nights and weekends. Each test counts every alert that begins.

const NAME = 'harbour (ada, main, cli, opus)';
const WITH_RADIO = { ...USUAL, ...RADIO };
const FABLE = { model: 'fable' };

const life = (days, step, bootsOn, options) => ({
  boots: workingDays(days, bootsOn, options),
  step: step * HOUR,
  end: days * DAY - step * HOUR,
});

describe('a server that is missing from every other boot', () => {
  it('raises nothing in ten days', () =>
    begins(
      {},
      life(10, 3, () => [{ rows: WITH_RADIO }, {}]),
    ));

  it('is announced once, when it first comes', () =>
    begins(
      { BootContextGrew: 1, BootContextNewComponent: 1 },
      life(10, 3, () => [{}, { rows: WITH_RADIO }], { sleeps: true }),
    ));

  it('does not hide growth elsewhere, or make its alert come and go', () => {
    const boots = (day) =>
      [WITH_RADIO, USUAL].map((rows) => ({ rows: withMemory(day < 2 ? 2000 : 4400, rows) }));
    return begins({ BootContextGrew: 1 }, life(4, 2, boots));
  });

  it('raises one alert for a budget that the boot passes only with it', () =>
    begins(
      { BootContextOverBudget: 2 },
      life(9, 3, () => [WITH_RADIO, USUAL].map((rows) => ({ rows, ratio: 2.8 }))),
    ));
});

describe('a client upgrade', () => {
  const UPGRADED = { ...USUAL, 'tool/Workflow': 2600, 'skill/review': 400 };
  const USERS = ['ada', 'bo', 'cy'];
  // Two meet it on Friday, and the third on Monday.
  const boots = (day) =>
    USERS.map((user, index) => ({
      profile: { user },
      ...(day >= (index < 2 ? 4 : 7) && { version: '2.1.360', rows: UPGRADED }),
    }));

  it('raises one alert, which names the release', () =>
    begins({ BootClientReleaseGrew: 1 }, life(9, 4, boots, { sleeps: true }), {
      at: {
        name: 'BootClientReleaseGrew',
        minute: 8 * DAY,
        labels: { client_version: '2.1.360' },
        summary:
          'Claude Code 2.1.360 added 3000 Qwen3 tokens to the boot, at the median of 3 profiles so far.',
        link: 'fleet',
        range: '7d',
      },
    }));

  it('raises nothing when it adds little', () =>
    begins(
      {},
      life(3, 4, (day) => [
        { version: `2.1.${353 + day}`, rows: { ...USUAL, 'tool/Bash': 9000 + 300 * day } },
      ]),
    ));
});

describe('a user of two models', () => {
  it('hears of growth once, and not again on each switch', () => {
    const rows = (day) => (day < 1 ? USUAL : withMemory(4400));
    const boots = (day) => [
      { rows: rows(day) },
      // The other model has a longer prompt, and is put aside for some days.
      ...([0, 1, 4].includes(day) ? [{ profile: FABLE, rows: { ...rows(day), 'tool/Bash': 12_000 } }] : []),
    ];
    return begins({ BootContextGrew: 1 }, life(5, 2, boots));
  });

  it('hears nothing on going back to a model that was last used before the growth', () => {
    const boots = (day) => [
      { profile: day === 0 || day === 4 ? FABLE : {}, rows: withMemory(day < 2 ? 2000 : 4400) },
    ];
    return begins({ BootContextGrew: 1 }, life(5, 3, boots));
  });
});

describe('120 tokens a day', () => {
  it('raise one alert in 90 days, through a new model and weekly releases', () => {
    const boots = (day) => [
      {
        rows: withMemory(2000 + 120 * day),
        version: `2.1.${353 + Math.floor(day / 7)}`,
        profile: day < 14 ? FABLE : {},
      },
    ];
    return begins({ BootContextCreeping: 1 }, life(90, 12, boots, { sleeps: true }), {
      standing: ['BootContextCreeping'],
      at: {
        name: 'BootContextCreeping',
        minute: 88 * DAY + 12 * HOUR,
        summary: `The boot of ${NAME} has crept up 29.82% in a month or two, from 23540 to 30560 Qwen3 tokens. Grew most: Testing (memory), +6960. By server or file: CLAUDE.md, +6960.`,
        range: '28d',
      },
    });
  });
});

describe('a laptop that sleeps', () => {
  it('neither ends nor repeats a standing alert', () => {
    const standing = [
      'BootContextOverBudget',
      'BootContextFillsWindow',
      'BootLayoutUnrecognised',
      'BootEstimateOff',
    ];
    const boot = { ratio: 3.1, window: 2e5, unrecognised: 5000, error: 0.2 };
    const once = Object.fromEntries(standing.map((name) => [name, 1]));
    const day = (start) => [9, 11, 13].map((hour) => ({ ...boot, at: start + hour * HOUR }));
    const asleep = (start) => ({ at: start + 17 * HOUR, gone: true });
    const [thursday, friday, monday] = [0, DAY, 4 * DAY];
    // On Monday it reports Friday's boot before it has a new one.
    const wakes = { ...boot, at: monday + 7 * HOUR, bootedAt: friday + 13 * HOUR };
    const boots = [...day(thursday), asleep(thursday), ...day(friday), asleep(friday), wakes, ...day(monday)];
    const scenario = { boots, step: HOUR, end: monday + 12 * HOUR };
    return begins(once, scenario, { standing });
  });

  it("keeps Friday's growth alert until it wakes, and does not repeat it", () => {
    const scenario = life(
      9,
      3,
      (day) => [{}, {}].map((_, boot) => ({ rows: day * 2 + boot > 8 ? withMemory(4400) : USUAL })),
      { sleeps: true },
    );
    return begins({ BootContextGrew: 1 }, scenario, {
      standing: [],
      at: {
        name: 'BootContextGrew',
        minute: 6 * DAY,
        labels: PROFILE,
        summary: `The boot of ${NAME} grew 12%, from 20000 to 22400 Qwen3 tokens.`,
      },
    });
  });
});

describe("a team's server", () => {
  it('keeps a standing alert over a weekend without boots, and ends it a week after the last', () =>
    begins(
      { BootContextOverBudget: 1 },
      { ...life(9, 6, () => [{ ratio: 3.1 }]), end: 16 * DAY },
      { standing: [] },
    ));
});
