import assert from 'node:assert/strict';
import { spawnProgram } from '../support/program.js';
import { until } from '../support/until.js';
import { startDocumented } from './support/prometheus.js';
import { startStack } from './support/stack.js';
import { PATIENCE_MS } from './support/story.js';
import { viewer } from './support/viewer.js';

const GREW = /^The boot of demo-storefront \(demo, .* By server or file: cloud-console, \+\d+\.$/;

describe("compose's demo", () => {
  let stack, receiver, demos;

  before(async () => {
    stack = await startStack();
    receiver = await startDocumented('Straight into Prometheus', { flags: ['--web.enable-otlp-receiver'] });
    const env = stack.environmentOf('demo');
    demos = [env, { ...env, OTEL_EXPORTER_OTLP_ENDPOINT: `${receiver.url}/api/v1/otlp` }].map((env) =>
      spawnProgram([...stack.services.demo.command, '--metrics-port', 0], { env }),
    );
  });

  after(async () => {
    await Promise.all(demos.map(({ child, exited }) => (child.kill(), exited)));
    await Promise.all([stack.stop(), receiver.stop()]);
  });

  async function assertFilled(prometheus) {
    const { read } = viewer(prometheus);
    assert.match(
      Object.keys(await read('overview', 'Whose boot is this?'))[0],
      /^demo-storefront · demo · main/,
    );
    await until(
      async () => (await viewer(prometheus).read('overview', 'What grew?'))[0].Name === 'cloud-console',
    );
    assert.ok((await read('cost', 'What did the boot context cost?')).Spend > 0);
    assert.ok((await read('cost', 'What is loaded but never called?')).length > 0);
  }

  it('fires the growth alert for the project that grew, and fills the panels', async () => {
    const [alert, ...others] = await until(
      () => stack.alerts('BootContextGrew').length > 0 && stack.alerts('BootContextGrew'),
      2 * PATIENCE_MS,
    );
    assert.match(alert.annotations.summary, GREW);
    assert.deepEqual(others, []);
    await assertFilled(stack.prometheus);
  });

  it("does the same through Prometheus's own OTLP receiver", async () => {
    const { annotations } = await until(
      async () =>
        (await receiver.api('alerts')).alerts.find(({ labels }) => labels.alertname === 'BootContextGrew'),
      PATIENCE_MS,
    );
    assert.match(annotations.summary, GREW);
    await assertFilled(receiver);
  });
});
