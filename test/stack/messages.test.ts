import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '../support/scratch.js';
import { until } from '../support/until.js';
import { PATIENCE_MS } from './support/story.js';
import { startTeam } from './support/team.js';
import { USUAL, withMemory } from './support/timeline.js';

const PROFILES = Array.from({ length: 200 }, (_, n) => ({ project: `project-${n}`, user: `user-${n}` }));
const UPGRADED = { version: '2.1.360', rows: { ...USUAL, 'tool/Workflow': 3000 } };

describe('200 profiles, through Prometheus and Alertmanager', () => {
  const queryLog = join(scratch(), 'queries');
  let team;

  const slack = (name) =>
    team.received.slack
      .map(({ attachments }) => attachments[0])
      .filter(({ title }) => !name || title === name);
  const told = (name, count) =>
    until(() => new Set(team.alerts(name).map(({ fingerprint }) => fingerprint)).size === count, PATIENCE_MS);

  before(async () => {
    team = await startTeam({ edit: (text) => text.replace(/^global:/, `$&\n  query_log_file: ${queryLog}`) });
    for (const profile of PROFILES) team.boot({ profile });
    await until(() => team.prometheus.value('count(profile:claude_boot_qwen_tokens:baseline)'), PATIENCE_MS);
  });
  after(() => team.stop());

  it('get one message for an upgrade that reaches them in waves, and it names the release', async () => {
    for (let wave = 0; wave < 4; wave++) {
      for (const profile of PROFILES.slice(50 * wave, 50 * wave + 50)) team.boot({ profile, ...UPGRADED });
      await team.settle();
    }
    await until(() => slack().length > 0, PATIENCE_MS);
    const { alerts } = await team.prometheus.api('alerts');
    assert.deepEqual(
      alerts.map(({ annotations }) => annotations.summary),
      ['Claude Code 2.1.360 added 3000 Qwen3 tokens to the boot, at the median of 200 profiles so far.'],
    );
    assert.deepEqual(
      slack().map(({ text }) => text.slice(0, 30)),
      ['Claude Code 2.1.360 added 3000'],
    );
  });

  it('get one short message for each kind of alert that starts for all of them', async () => {
    const rows = withMemory(22_000, UPGRADED.rows);
    for (const profile of PROFILES) team.boot({ profile, ...UPGRADED, rows });
    for (const name of ['BootContextGrew', 'BootContextOverBudget']) {
      await told(name, 200);
      const { text } = await until(() => slack(name).find(({ text }) => text.includes('|200 are firing>')));
      assert.equal(text.match(/The boot of/g).length, 10);
      // Prometheus sends alerts in batches, and on a busy machine each may get a message.
      assert.ok(slack(name).length <= 4, `${slack(name).length} messages`);
    }
  });

  it("cost 30 queries an evaluation for those 400 alerts' annotations", async () => {
    await team.settle();
    const lookUps = readFileSync(queryLog, 'utf8')
      .split('\n')
      .filter(
        (line) => line.includes('"ruleGroup"') && line.includes('project=\\"project-') && line.endsWith('}'),
      )
      .map((line) => JSON.parse(line).params.start);
    const perEvaluation = [...new Set(lookUps)].map(
      (time) => lookUps.filter((other) => other === time).length,
    );
    assert.equal(Math.max(...perEvaluation), 30);
    assert.ok(
      team
        .alerts('BootContextGrew')
        .some(({ annotations }) => annotations.summary.endsWith('CLAUDE.md, +20000.')),
    );
  });

  it('get no message while their exporter sleeps, or when it wakes', async () => {
    const counts = () => [team.received.slack.length, team.received.webhook.length];
    const before = counts();
    team.sleep();
    await team.settle();
    assert.deepEqual(await team.prometheus.query('claude_boot_tokens'), []);
    await team.settle();
    team.wake();
    await team.settle();
    // A new alert comes last, so whatever the sleep caused has been sent by then.
    team.set('bootgauge_evicted_profiles_total', { reason: 'cap' }, 1);
    await until(() => slack('BootgaugeEvicting').length > 0 && told('BootgaugeEvicting', 1), PATIENCE_MS);
    assert.deepEqual(
      counts(),
      before.map((count) => count + 1),
    );
  });
});
