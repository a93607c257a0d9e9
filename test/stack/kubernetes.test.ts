import assert from 'node:assert/strict';
import { join } from 'node:path';
import { DEFAULTS } from '../../src/config/schema.js';
import { startProgram } from '../support/program.js';
import { scratch } from '../support/scratch.js';
import { until } from '../support/until.js';
import { build, checkOf } from './kubernetes.js';
import { runTool } from './support/tools.js';
import { typeErrors } from './support/types.js';

describe('the Kubernetes manifests', () => {
  let objects, pod, container;
  const find = (kind, name = 'bootgauge') =>
    objects.find((object) => object.kind === kind && object.metadata.name.match(`^${name}(-\\w{10})?$`));

  before(async () => {
    objects = await build('example');
    pod = find('StatefulSet').spec.template;
    [container] = pod.spec.containers;
  });

  it('need no operator in the base', async () =>
    assert.deepEqual((await build('base')).map(({ kind }) => kind).sort(), [
      'PodDisruptionBudget',
      'Service',
      'Service',
      'StatefulSet',
    ]));

  it("fit the API's types, which refuse an unknown field", () => {
    const misspelt = { ...find('Service'), spec: { sessionAfinity: 'ClientIP' } };
    const errors = typeErrors([...objects.map(checkOf), { ...checkOf(misspelt), name: 'misspelt' }]);
    assert.deepEqual(
      errors.filter((error) => !error.startsWith('misspelt: ')),
      [],
    );
    assert.equal(errors.length, 1);
  });

  it("select their own pods and name the pod's ports", () => {
    const ports = Object.fromEntries(container.ports.map(({ name, containerPort }) => [name, containerPort]));
    assert.deepEqual(ports, { proxy: DEFAULTS.port, metrics: DEFAULTS.metricsPort });
    for (const { spec } of objects.filter(({ kind }) => kind === 'Service')) {
      assert.deepEqual(spec.selector, pod.metadata.labels);
      assert.ok(spec.ports.every(({ targetPort }) => targetPort in ports));
    }
    const pods = find('Service', find('StatefulSet').spec.serviceName);
    assert.deepEqual(find('ServiceMonitor').spec.selector.matchLabels, pods.metadata.labels);
    assert.equal(find('ServiceMonitor').spec.endpoints[0].port, pods.spec.ports[0].name);
    assert.deepEqual(find('PodDisruptionBudget').spec.selector.matchLabels, pod.metadata.labels);
  });

  it('keep a client on one replica, and outwait the drain', () => {
    assert.equal(find('Service').spec.sessionAffinity, 'ClientIP');
    const [, sleepSeconds] = container.lifecycle.preStop.exec.command;
    assert.ok(pod.spec.terminationGracePeriodSeconds > Number(sleepSeconds) + DEFAULTS.drainSeconds);
  });

  it('meet the restricted pod security standard', () => {
    const { runAsNonRoot, seccompProfile } = pod.spec.securityContext;
    assert.deepEqual([runAsNonRoot, seccompProfile.type], [true, 'RuntimeDefault']);
    assert.deepEqual(container.securityContext, {
      allowPrivilegeEscalation: false,
      readOnlyRootFilesystem: true,
      capabilities: { drop: ['ALL'] },
    });
  });

  it('start a service whose probes need no token, and whose metrics do', async () => {
    assert.equal(pod.spec.enableServiceLinks, false);
    const variables = container.env.map(({ name, value }) => [
      name,
      value?.replace('$(POD_NAME)', 'pod-0') ?? 'secret',
    ]);
    const [command, ...args] = container.args;
    const service = await startProgram(args, {
      command,
      env: { ...find('ConfigMap').data, ...Object.fromEntries(variables) },
    });
    const status = async (path, headers) => (await fetch(service.webUrl + path, { headers })).status;
    for (const probe of [container.startupProbe, container.livenessProbe, container.readinessProbe])
      await until(async () => (await status(probe.httpGet.path)) === 200);
    assert.equal(await status('/metrics'), 401);
    assert.equal(await status('/metrics', { authorization: 'Bearer secret' }), 200);
    await service.stop();
  });

  it('carry rules that promtool accepts', async () => {
    const file = join(scratch({ rules: JSON.stringify(find('PrometheusRule').spec) }), 'rules');
    assert.match(
      await runTool('promtool', ['check', 'rules', '--lint-fatal', file]),
      /SUCCESS: \d{2,3} rules/,
    );
  });
});
