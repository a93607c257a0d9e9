import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { DEFAULTS } from '../../src/config/schema.js';
import { scratch } from '../support/scratch.js';
import { composeConfig } from './support/compose.js';
import { readText, run, runTool, toolPath } from './support/tools.js';

describe('docker-compose.yml', () => {
  let services, volumes;
  before(async () => ({ services, volumes } = await composeConfig('--profile', 'demo')));

  /** The file of the checkout that a service sees at this path. */
  function mounted(service, path) {
    const { source, target } = services[service].volumes.find(({ target }) => path.startsWith(target));
    return join(source, path.slice(target.length));
  }

  it('starts the demo only when asked to', async () =>
    assert.deepEqual(Object.keys((await composeConfig()).services).sort(), [
      'alertmanager',
      'bootgauge',
      'collector',
      'grafana',
      'prometheus',
    ]));

  it('publishes each port once, on loopback only', () => {
    const ports = Object.values(services).flatMap(({ ports = [] }) => ports);
    assert.deepEqual(
      ports.map(({ host_ip, published }) => `${host_ip}:${published}`).sort(),
      [3000, DEFAULTS.port, 9090, 9093, DEFAULTS.metricsPort, 9465].map((port) => `127.0.0.1:${port}`),
    );
  });

  it('pins every image, and restarts all but the demo', () => {
    for (const [name, { image, build, restart }] of Object.entries(services)) {
      if (!build) assert.match(image, /:v?\d+\.\d+\.\d+$/);
      assert.equal(restart, name === 'demo' ? 'no' : 'unless-stopped');
    }
  });

  it('pins the releases of Prometheus and Alertmanager that are tested', async () => {
    const script = readText('test/stack/tools/build.sh');
    // Release 3.13.4 is module v0.313.4.
    assert.ok(
      script.includes(`prometheus v0.${services.prometheus.image.split(':v')[1].replace('.', '')}\n`),
    );
    assert.ok(script.includes(`alertmanager ${services.alertmanager.image.split(':')[1]}\n`));
    await runTool('promtool', [
      'check',
      'config',
      '--lint-fatal',
      mounted('prometheus', '/etc/prometheus/prometheus.yaml'),
    ]);
  });

  it('mounts files that exist, read-only, and keeps data in named volumes', () => {
    for (const mount of Object.values(services).flatMap((service) => service.volumes ?? []))
      assert.ok(
        mount.type === 'bind' ? mount.read_only && existsSync(mount.source) : mount.source in volumes,
        mount.source,
      );
  });

  it('keeps a gateway from .env, which git ignores, through an upgrade', async () => {
    const example = readText('.env.example').replace(
      '# BOOTGAUGE_UPSTREAM',
      'BOOTGAUGE_HASH_NAMES=true\nBOOTGAUGE_UPSTREAM',
    );
    const folder = scratch({ '.env': example, 'docker-compose.yml': readText('docker-compose.yml') });
    const { environment } = (
      await composeConfig('--project-directory', folder, '-f', join(folder, 'docker-compose.yml'))
    ).services.bootgauge;
    assert.deepEqual(
      [environment.BOOTGAUGE_UPSTREAM, environment.BOOTGAUGE_HASH_NAMES],
      ['https://gateway.example.com', 'true'],
    );
    assert.match(readText('.gitignore'), /^\.env$/m);
  });

  it("mounts the transcripts read-only, for their owner, by the manual's one line", async () => {
    const [line] = /^printf .*(?= && docker compose up)/m.exec(readText('docs/stack.md'));
    const files = ['docker-compose.yml', 'deploy/transcripts.yaml'];
    const cwd = scratch(Object.fromEntries(files.map((file) => [file, readText(file)])));
    await run('sh', ['-c', line], { cwd });
    const config = await run(toolPath('docker-compose'), ['config', '--format', 'json'], {
      cwd,
      env: { HOME: cwd },
    });
    const { bootgauge, 'own-history': owner } = JSON.parse(config).services;
    const me = `${process.getuid()}:${process.getgid()}`;
    assert.deepEqual([bootgauge.user, owner.entrypoint], [me, ['chown', '-R', me, '/data']]);
    assert.deepEqual(
      bootgauge.volumes
        .filter(({ type }) => type === 'bind')
        .map(({ source, target, read_only }) => [source, target, read_only]),
      [
        [join(cwd, '.claude/projects'), bootgauge.environment.BOOTGAUGE_TRANSCRIPTS, true],
        [join(cwd, '.claude.json'), '/claude/.claude.json', true],
      ],
    );
  });

  it('keeps metrics for 90 days or more, and outwaits the drain', () => {
    assert.ok(/retention\.time=(\d+)d/.exec(services.prometheus.command.join(' '))[1] >= 90);
    const [, minutes, seconds] = /^(\d+)m(\d+)s$/.exec(services.bootgauge.stop_grace_period).map(Number);
    assert.ok(minutes * 60 + seconds > DEFAULTS.drainSeconds);
  });

  it('gives Grafana its data source, its dashboards and a home page', () => {
    const [source] = parse(readText('grafana/provisioning/datasources/prometheus.yaml')).datasources;
    const { hostname, port } = new URL(source.url);
    assert.equal(services[hostname].ports[0].target, Number(port));
    assert.equal(
      source.jsonData.timeInterval,
      parse(readText('deploy/prometheus/prometheus.yaml')).global.scrape_interval,
    );

    const [{ options }] = parse(readText('grafana/provisioning/dashboards/bootgauge.yaml')).providers;
    assert.ok(existsSync(mounted('grafana', `${options.path}/cost.json`)));
    assert.ok(
      existsSync(mounted('grafana', services.grafana.environment.GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH)),
    );
  });
});
