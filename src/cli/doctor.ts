import type { Command } from 'commander';
import { InputError } from '../base/errors.js';
import { readSetup } from '../client/setup.js';
import { keysOf, SETTINGS, type Config } from '../config/schema.js';
import { BUDGET_SETTINGS } from '../config/settings/budget.js';
import { checkReportPaths } from '../outputs/report/files.js';
import { readTls } from '../sources/proxy/tls.js';
import { configOf, withFormat, withSettings } from './options.js';
import { checkBaseUrl } from '../actions/doctor/base-url.js';
import {
  checkClient,
  checkOutboundProxy,
  checkRawBodies,
  checkToolSearch,
} from '../actions/doctor/client.js';
import { diagnosesOf, renderDiagnoses, type Diagnosis } from '../actions/doctor/finding.js';
import { checkOtlp } from '../actions/doctor/otlp.js';
import { checkPorts } from '../actions/doctor/ports.js';
import { checkStore } from '../actions/doctor/store.js';
import { checkUpstreams } from '../actions/doctor/upstream.js';

export function define(command: Command): void {
  // It takes the flags of `serve`, so that the same line can be checked before it is run.
  const keys = keysOf(SETTINGS).filter((key) => !(key in BUDGET_SETTINGS));
  withFormat(withSettings(command, keys), ['table', 'json']).action(
    async (options: { format: 'table' | 'json'; config?: string }) => {
      const findings = await examine(configOf(command), options.config ?? process.env.BOOTGAUGE_CONFIG);
      process.stdout.write(renderDiagnoses(findings, options.format));
      if (findings.some(({ level }) => level === 'fail')) process.exitCode = 1;
    },
  );
}

function checkConfig(config: Config, file: string | undefined): Diagnosis {
  const { ok, fail } = diagnosesOf('config');
  try {
    readTls(config);
    checkReportPaths(config);
    return ok(file ? `${file} is valid` : 'no config file; the flags and variables are valid');
  } catch (error) {
    if (error instanceof InputError) return fail(error.message);
    throw error;
  }
}

async function examine(config: Config, file: string | undefined): Promise<Diagnosis[]> {
  const setup = readSetup([]);
  // These block, so they come before anything that runs against a clock.
  const [store, client] = [checkStore(config), checkClient(setup, config)];
  const ports = await checkPorts(config);
  const [upstream, otlp, baseUrl] = await Promise.all([
    checkUpstreams(setup, config),
    checkOtlp(),
    checkBaseUrl(setup, config),
  ]);
  return [
    checkConfig(config, file),
    ...[ports, store, upstream, otlp, client, baseUrl].flat(),
    ...[checkToolSearch(setup), checkOutboundProxy(setup), checkRawBodies(setup, config)].flat(),
  ];
}
