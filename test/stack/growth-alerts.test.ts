import { fires, silent } from './support/rule-test.js';
import { DAY, HOUR, PROFILE, RADIO, seriesName, USUAL, withMemory } from './support/timeline.js';

const NAME = 'harbour (ada, main, cli, opus)';
const GROWN = { ...USUAL, ...RADIO, 'memory/Testing/CLAUDE.md': 3000 };
const GREW = 'grew 20%, from 20000 to 24000 Qwen3 tokens.';
const BY_RADIO = 'Grew most: mcp__radio__call (mcp_tool), +1800. By server or file: radio, +3000.';
const SUMMARY = { summary: `The boot of ${NAME} ${GREW} ${BY_RADIO}` };

const FABLE = { model: 'fable' };
const LONGER_PROMPT = { ...USUAL, 'system_prompt/Conduct': 10_000 };

describe('BootContextGrew', () => {
  const grew = (boots, end, step = 1, expected = SUMMARY) =>
    fires('BootContextGrew', { boots, end, step }, expected);

  it('fires in the first minutes of a new install, and names what grew most', () =>
    grew([{ at: 0 }, { at: 2, rows: GROWN }], 2));

  it('keeps its figures while the baseline catches up', () => grew([{ at: 0 }, { at: 2, rows: GROWN }], 15));

  it('is still firing half a day later', () =>
    grew([{ at: 0 }, { at: DAY, rows: GROWN }], DAY + 12 * HOUR, 2 * HOUR));

  it('ends once the new size is the usual one', () =>
    silent('BootContextGrew', {
      boots: [{ at: 0 }, { at: DAY, rows: GROWN }],
      from: DAY + 19 * HOUR,
      end: 2 * DAY,
      step: HOUR,
    }));

  it('fires for the first boot after a weekend with the laptop shut', () =>
    grew([{ at: 0 }, { at: 5 * HOUR, gone: true }, { at: 3 * DAY, rows: GROWN }], 3 * DAY, 2 * HOUR));

  it('fires when the growth is seen by another replica', () =>
    grew([{ at: 0 }, { at: 10, instance: 'b', rows: GROWN }], 12));

  it('fires on a fresh CI runner, or in a new worktree: another process with the same profile', () =>
    grew(
      [{ at: 0 }, { at: HOUR, gone: true }, { at: 3 * DAY, instance: 'runner-2', rows: GROWN }],
      3 * DAY,
      2 * HOUR,
    ));

  it('fires for growth that comes with a switch of model, and leaves out what the model adds', () =>
    grew([{ at: 0 }, { at: 5, profile: FABLE, rows: { ...GROWN, 'system_prompt/Conduct': 11_000 } }], 6, 1, {
      labels: { ...PROFILE, ...FABLE },
      summary: `The boot of harbour (ada, main, cli, fable) grew 16%, from 25000 to 29000 Qwen3 tokens. ${BY_RADIO}`,
    }));

  it('fires for growth that comes with a client upgrade', () =>
    grew([{ at: 0 }, { at: 5, version: '2.1.360', rows: GROWN }], 6));

  it('fires while the Collector still exports the release before', () => {
    const before = seriesName('claude_boot_info', {
      job: 'bootgauge',
      instance: 'a',
      ...PROFILE,
      client_version: '2.1.300',
    });
    const boots = [
      { at: 0, version: '2.1.353' },
      { at: 5, version: '2.1.360', rows: GROWN },
    ];
    return fires('BootContextGrew', { boots, series: [{ series: before, values: '1x6' }], end: 6 }, SUMMARY);
  });

  it('fires when tool search goes off', () =>
    grew(
      [
        { at: 0, rows: { ...withMemory(2000), 'deferred_tool/mcp__radio__call/radio': 0 } },
        { at: 5, rows: GROWN },
      ],
      6,
    ));

  it('fires for an addition in the days after a trim', () =>
    grew(
      [{ at: 0, rows: withMemory(12_000) }, { at: 2 * HOUR }, { at: 10 * HOUR, rows: GROWN }],
      10 * HOUR,
      HOUR,
    ));

  it('carries the namespace of its series', () => {
    const profile = { namespace: 'tools' };
    return grew(
      [
        { at: 0, profile },
        { at: 2, profile, rows: GROWN },
      ],
      2,
      1,
      { ...SUMMARY, labels: { ...PROFILE, ...profile } },
    );
  });

  it('does not blame a server that only came back', () => {
    const { 'mcp_tool/mcp__charts__plot/charts': charts, ...lacking } = USUAL;
    return grew([{ at: 0 }, { at: 30, rows: lacking }, { at: 35, rows: GROWN }], 37);
  });

  it('names a section that grew in place', () =>
    grew([{ at: 0 }, { at: 5, rows: withMemory(6000) }], 6, 1, {
      summary: `The boot of ${NAME} ${GREW} Grew most: Testing (memory), +4000. By server or file: CLAUDE.md, +4000.`,
    }));

  it('names the category when components are not exported', () =>
    grew(
      [{ at: 0 }, { at: 5, rows: GROWN }].map((boot) => ({ ...boot, detail: 'category' })),
      6,
      1,
      {
        summary: `The boot of ${NAME} ${GREW} Grew most: mcp_tool, +4500 Claude tokens.`,
      },
    ));

  it('takes any text as a name', () => {
    const profile = { project: 'a "b" \\ %d {{c}} & `ü`' };
    return grew(
      [
        { at: 0, profile },
        { at: 5, profile, rows: GROWN },
      ],
      6,
      1,
      {
        labels: { ...PROFILE, ...profile },
        summary: `The boot of ${profile.project} (ada, main, cli, opus) ${GREW} ${BY_RADIO}`,
      },
    );
  });

  it('needs the relative floor', () =>
    silent('BootContextGrew', { boots: [{ at: 0 }, { at: 5, rows: withMemory(3900) }], end: 10 }));

  it('needs the absolute floor', () =>
    silent('BootContextGrew', {
      boots: [
        { at: 0, rows: withMemory(1000, {}) },
        { at: 5, rows: withMemory(1900, {}) },
      ],
      end: 10,
    }));

  it('ignores a short dip', () =>
    silent('BootContextGrew', {
      boots: [{ at: 0, rows: GROWN }, { at: 30 }, { at: 35, rows: GROWN }],
      end: 40,
    }));

  it('recovers from a replica whose clock was ahead', () =>
    grew([{ at: 0 }, { at: 3, bootedAt: DAY }, { at: 5 }, { at: 10, rows: GROWN }], 11));
});

describe('no growth alert', () => {
  const cases = {
    'a long prompt that moves the calibration': [{ at: 0 }, { at: 20, ratio: 2 }],
    'a model switch': [{ at: 0 }, { at: 20, profile: FABLE, ratio: 2, rows: LONGER_PROMPT }],
    'a switch to a model that cannot search for tools': [
      { at: 0, rows: { ...USUAL, 'deferred_tool/mcp__radio__call/radio': 10 } },
      { at: 20, profile: FABLE, rows: { ...USUAL, ...RADIO } },
    ],
    'a switch to a larger window, with room for more skills': [
      { at: 0, window: 2e5, rows: { ...USUAL, 'skill/mooring//dock-kit': 500 } },
      { at: 20, profile: FABLE, rows: { ...USUAL, 'skill/mooring//dock-kit': 4000 } },
    ],
    'a new colleague': [{ at: 0 }, { at: 20, profile: { user: 'bo' }, rows: GROWN }],
    'the same profile in another namespace': [
      { at: 0 },
      { at: 20, profile: { namespace: 'b' }, rows: GROWN },
    ],
    'a section that moved to a skill': [
      { at: 0, rows: withMemory(4400) },
      { at: 20, rows: { ...USUAL, 'skill/testing': 2400 } },
    ],
    'old boots that a scan goes through': [
      { at: 0, bootedAt: -9 * DAY },
      { at: 20, bootedAt: -2 * DAY, rows: GROWN },
    ],
    'a new profile': [{ at: 0 }, { at: 20, profile: { project: 'marina' }, rows: GROWN }],
    'a restart': [{ at: 0 }, { at: 20, gone: true }, { at: 35, bootedAt: 0 }],
    'a restart under a new name': [{ at: 0 }, { at: 20, gone: true }, { at: 22, instance: 'b' }],
    'a second replica': [{ at: 0 }, { at: 20, instance: 'b' }],
    'two replicas that restored the same boot': [{ at: 0 }, { at: 20, instance: 'b', bootedAt: 0 }],
    'a second replica with an older, larger boot': [
      { at: 5 },
      { at: 20, instance: 'b', bootedAt: 1, rows: GROWN },
    ],
    'the loss of the replica with the newest boot': [
      { at: 0, instance: 'b', rows: GROWN },
      { at: 1 },
      { at: 30, gone: true },
    ],
  };
  for (const [cause, boots] of Object.entries(cases))
    it(`for ${cause}`, () => silent('BootContext(Grew|Creeping|NewComponent)', { boots, step: 5, end: 50 }));
});

describe('BootContextCreeping', () => {
  const MONTH = { step: 6 * HOUR, end: 28 * DAY };
  const daily = (tokensOn) =>
    Array.from({ length: 28 }, (_, day) => ({ at: day * DAY, rows: withMemory(tokensOn(day)) }));

  it('fires for 1% a day', () =>
    fires(
      'BootContextCreeping',
      // The alert reads what the slower group recorded one step before.
      { boots: daily((day) => 2000 + 200 * day), ...MONTH, end: MONTH.end + MONTH.step },
      {
        summary: `The boot of ${NAME} has crept up 18.69% in about three weeks, from 21400 to 25400 Qwen3 tokens. Grew most: Testing (memory), +4000. By server or file: CLAUDE.md, +4000.`,
        range: '28d',
      },
    ));

  it('leaves one jump to BootContextGrew', () =>
    silent('BootContextCreeping', { boots: daily((day) => (day < 12 ? 2000 : 9000)), ...MONTH }));

  it('is silent for a slope under the threshold', () =>
    silent('BootContext.*', { boots: daily((day) => 2000 + 50 * day), ...MONTH }));
});

describe('BootContextNewComponent', () => {
  it('fires for a server whose tools are large only together', () =>
    fires(
      'BootContextNewComponent',
      { boots: [{ at: 0 }, { at: 15, rows: GROWN }], end: 16 },
      {
        labels: { ...PROFILE, category: 'mcp_tool', source: 'radio' },
        summary: `The boot of ${NAME} has a new large component: radio (mcp_tool), 3000 Qwen3 tokens.`,
        link: 'components',
      },
    ));

  it('is silent for one that edges over the threshold, and for folded rows', () =>
    silent('BootContextNewComponent', {
      boots: [{ at: 0 }, { at: 15, rows: { ...withMemory(2600), 'skill/(other)': 5000 } }],
      end: 20,
    }));
});
