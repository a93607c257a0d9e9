import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { get } from 'node:https';
import { join } from 'node:path';
import { generate } from 'selfsigned';
import { parse } from 'yaml';
import { VERSION } from '../../src/base/version.js';
import { startProgram } from '../support/program.js';
import { scratch } from '../support/scratch.js';
import { build, checkOf, objectsIn } from './kubernetes.js';
import { readText, ROOT, runTool } from './support/tools.js';
import { typeErrors } from './support/types.js';

const CHART = 'deploy/helm/bootgauge';

const EVERYTHING = {
  replicas: 3,
  drainSeconds: 60,
  settings: {
    'max-queued-bytes': 200_000_000,
    hashNames: true,
    'metrics-allowed-hosts': ['a.test', 'b.test'],
    prices: { house: { input: 1, output: 2 } },
  },
  env: [{ name: 'TZ', value: 'UTC' }],
  tokens: { secretName: 'keys' },
  tls: { secretName: 'certificate', serverName: 'gauge.test', caKey: 'ca.crt' },
  storage: { size: '1Gi', className: 'fast' },
  tolerations: [{ key: 'tools', operator: 'Exists' }],
  serviceMonitor: { enabled: true, labels: { release: 'prometheus' } },
  rules: { enabled: true, grafanaUrl: 'https://grafana.test', thresholds: { budget_tokens: 1_000_000 } },
  dashboards: { enabled: true },
};

function helm(args, values) {
  const home = scratch({ 'values.json': JSON.stringify(values) });
  return runTool('helm', [...args, CHART, '--values', join(home, 'values.json')], { HOME: home });
}

const render = async (values, release = 'bootgauge') =>
  objectsIn(await helm(['template', '--namespace', 'bootgauge', release], values));

const specsOf = (objects, kind) => objects.filter((one) => one.kind === kind).map(({ spec }) => spec);

describe('the Helm chart', () => {
  let objects, pod;
  const find = (kind, name = 'team-bootgauge') =>
    objects.find((one) => one.kind === kind && one.metadata.name === name);
  const rule = (name) =>
    find('PrometheusRule')
      .spec.groups.flatMap(({ rules }) => rules)
      .find(({ record }) => record === `bootgauge:${name}`);

  before(async () => {
    objects = await render(EVERYTHING, 'team');
    pod = find('StatefulSet').spec.template.spec;
  });

  it("passes Helm's own lint, and is of this release", async () => {
    for (const values of [{}, EVERYTHING])
      assert.match(await helm(['lint', '--strict'], values), /0 chart\(s\) failed/);
    assert.equal(parse(readText(`${CHART}/Chart.yaml`)).appVersion, VERSION);
  });

  it("fits the API's types, with storage and without", async () => {
    const bare = await render({ storage: { enabled: false } });
    assert.deepEqual(typeErrors([...objects, ...bare].map(checkOf)), []);
    const [{ volumeClaimTemplates, template }] = specsOf(bare, 'StatefulSet');
    assert.deepEqual(
      [volumeClaimTemplates, template.spec.volumes.at(-1)],
      [undefined, { name: 'history', emptyDir: {} }],
    );
  });

  it('gives what the Kustomize example gives', async () => {
    const options = { serviceMonitor: { enabled: true }, rules: { enabled: true } };
    const charted = await render({
      replicas: 3,
      image: { repository: 'registry.example.com/bootgauge' },
      ...options,
    });
    const kustomized = await build('example');
    // Helm adds its release's label and a checksum; Kustomize adds a digest to the ConfigMap's name.
    const plain = (specs) =>
      JSON.parse(JSON.stringify(specs).replace(/"bootgauge-\w{10}"/, '"bootgauge"'), (key, value) =>
        key === 'app.kubernetes.io/instance' || value?.['checksum/settings'] ? undefined : value,
      );
    const kinds = (some) => some.map(({ kind }) => kind).sort();
    assert.deepEqual(kinds(charted), kinds(kustomized));
    for (const kind of new Set(kinds(charted))) {
      assert.deepEqual(plain(specsOf(charted, kind)), plain(specsOf(kustomized, kind)), kind);
    }
  });

  it('has rules that follow its replicas, namespace and values, and that promtool accepts', async () => {
    assert.deepEqual(rule('replicas:threshold'), {
      record: 'bootgauge:replicas:threshold',
      expr: '3',
      labels: { namespace: 'bootgauge' },
    });
    assert.deepEqual(
      [rule('budget_tokens:threshold').expr, rule('grafana:info').labels.url],
      ['1000000', 'https://grafana.test'],
    );
    const file = join(scratch({ rules: JSON.stringify(find('PrometheusRule').spec) }), 'rules');
    assert.match(await runTool('promtool', ['check', 'rules', '--lint-fatal', file]), /SUCCESS/);
  });

  it('has every dashboard, each small enough to apply', () => {
    for (const file of readdirSync(join(ROOT, 'grafana/dashboards'))) {
      const map = find('ConfigMap', `team-bootgauge-${file.replace('.json', '')}`);
      assert.deepEqual(
        JSON.parse(map.data[`bootgauge-${file}`]),
        JSON.parse(readText(`grafana/dashboards/${file}`)),
      );
      assert.ok(JSON.stringify(map).length < 256 * 1024, file);
    }
  });

  it('starts a service that speaks TLS to its probes and its monitor', async () => {
    const { cert, private: key } = await generate([{ name: 'commonName', value: 'gauge.test' }], {
      keyType: 'ec',
      algorithm: 'sha256',
      extensions: [{ name: 'subjectAltName', altNames: [{ type: 2, value: 'gauge.test' }] }],
    });
    const [container] = pod.containers;
    const mounted = scratch({ 'tls/tls.crt': cert, 'tls/tls.key': key });
    const variables = container.env.map(({ name, value, valueFrom }) => [
      name,
      value?.replace(/^\//, `${mounted}/`) ?? Object.values(valueFrom.secretKeyRef ?? {}).join('/'),
    ]);
    const [command, ...args] = container.args;
    const service = await startProgram(args, {
      command,
      env: { ...find('ConfigMap').data, ...Object.fromEntries(variables) },
    });

    const [{ scheme, tlsConfig, authorization }] = find('ServiceMonitor').spec.endpoints;
    const status = (path, headers) =>
      new Promise((resolve, reject) =>
        get(service.webUrl + path, { ca: cert, servername: tlsConfig.serverName, headers }, (reply) =>
          resolve(reply.resume().statusCode),
        ).on('error', reject),
      );
    const { path, scheme: probeScheme } = container.livenessProbe.httpGet;
    assert.deepEqual(
      [scheme, probeScheme, await status(path), await status('/metrics')],
      ['https', 'HTTPS', 200, 401],
    );
    assert.equal(
      await status('/metrics', {
        authorization: `Bearer ${Object.values(authorization.credentials).join('/')}`,
      }),
      200,
    );
    assert.equal(pod.terminationGracePeriodSeconds, 100);
    await service.stop();
  });

  const MISTAKES = [
    [{ replica: 3 }, /'replica' not allowed/],
    [{ rules: { enabled: true, thresholds: { budget: 1 } } }, /rules.thresholds has no budget/],
    [{ settings: { 'proxy-token': 'open' } }, /settings.proxy-token is the chart's to set/],
    [{ tls: { secretName: 'a' }, serviceMonitor: { enabled: true } }, /tls.serverName must be/],
  ];
  for (const [values, message] of MISTAKES) {
    it(`refuses ${JSON.stringify(values)}`, () => assert.rejects(render(values), message));
  }
});
