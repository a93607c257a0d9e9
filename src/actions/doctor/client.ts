// Checks the client itself, and those of its settings that cost tokens or keep its requests from us.
import { isAbsolute, resolve } from 'node:path';
import spawn from 'cross-spawn';
import { providerSwitch } from '../launch/chain.js';
import { startFault } from '../launch/headless.js';
import {
  BASE_URL,
  isFirstParty,
  isOn,
  isOwnProxy,
  NO_PROXY_VARIABLES,
  TOOL_SEARCH,
} from '../../client/route.js';
import { lookUp, type Setup } from '../../client/setup.js';
import type { Config } from '../../config/schema.js';
import type { Diagnosis } from '../../model/diagnosis.js';
import { diagnosesOf } from './diagnosis.js';

const VERSION_TIMEOUT_MS = 15_000;

/** A missing client is only a warning, since a shared service needs none beside it. */
export function checkClient(setup: Setup, { client }: Config): Diagnosis[] {
  const { ok, warn } = diagnosesOf('client');
  const { error, stdout } = spawn.sync(client, ['--version'], {
    timeout: VERSION_TIMEOUT_MS,
    killSignal: 'SIGKILL',
    encoding: 'utf8',
  });
  const version = error ? undefined : /\d+\.\d+\.\d+/.exec(stdout)?.[0];
  const problem = error
    ? startFault(client, error, 'measure needs it').message
    : `${client} --version gives no version`;
  return [
    version ? ok(`Claude Code ${version}`) : warn(problem, 'install Claude Code, or name it with --client'),
    ...setup.faults.map((fault) => warn(`the client ignores a settings file: ${fault}`, 'correct the file')),
  ];
}

export function checkToolSearch(setup: Setup): Diagnosis[] {
  const { ok, warn } = diagnosesOf('tool search');
  const cost = 'every MCP schema is sent with every request';
  const noBetas = lookUp(setup, 'CLAUDE_CODE_DISABLE_EXPERIMENTAL_BETAS');
  const choice = lookUp(setup, TOOL_SEARCH);
  if (noBetas && isOn(noBetas)) {
    return [
      warn(`${noBetas.source} sets ${noBetas.name}, so ${cost}`, 'unset it, unless your gateway needs it'),
    ];
  }
  if (choice && /^(0|false|no|off|auto:100)$/i.test(choice.value)) {
    return [warn(`${choice.source} turns it off, so ${cost}`, `set ${TOOL_SEARCH}=true there`)];
  }
  if (choice) return [ok(`${choice.source} sets ${TOOL_SEARCH}=${choice.value}`)];
  if (providerSwitch(setup)) return [];
  if (isFirstParty(lookUp(setup, BASE_URL))) {
    return [ok(`on by default; where you set ${BASE_URL} yourself, set ${TOOL_SEARCH}=true with it`)];
  }
  return [warn(`behind a base URL some releases turn it off, and then ${cost}`, `set ${TOOL_SEARCH}=true`)];
}

export function checkOutboundProxy(setup: Setup): Diagnosis[] {
  const proxy = ['https_proxy', 'HTTPS_PROXY', 'http_proxy', 'HTTP_PROXY']
    .map((name) => lookUp(setup, name))
    .find(Boolean);
  const exempt = NO_PROXY_VARIABLES.map((name) => lookUp(setup, name)?.value);
  if (!proxy || exempt.includes('*') || exempt.join().includes('127.0.0.1')) return [];
  const message = `${proxy.source} sets ${proxy.name}, and the client sends requests for 127.0.0.1 there too`;
  return [
    diagnosesOf('outbound proxy').warn(
      message,
      'add 127.0.0.1 to NO_PROXY; run and measure do so themselves',
    ),
  ];
}

export function checkRawBodies(setup: Setup, config: Config): Diagnosis[] {
  const { note, warn } = diagnosesOf('raw bodies');
  const variable = lookUp(setup, 'OTEL_LOG_RAW_API_BODIES');
  const dir = variable?.value.startsWith('file:') ? variable.value.slice('file:'.length) : undefined;
  const diagnoses = [];
  if (dir !== undefined) {
    diagnoses.push(
      note(`the client keeps whole prompts in ${dir}`, 'keep the folder private, and delete old files'),
    );
    if (!isAbsolute(dir))
      diagnoses.push(warn(`the client makes ${dir} in each project`, 'write the whole path, with no ~'));
  }
  if (config.watch === null) return diagnoses;
  const watched = resolve(config.watch);
  if (dir === undefined || resolve(dir) !== watched) {
    diagnoses.push(
      warn(`the client does not write to ${watched}`, `set OTEL_LOG_RAW_API_BODIES=file:${watched}`),
    );
  } else if (isOwnProxy(lookUp(setup, BASE_URL)?.value ?? '', config)) {
    diagnoses.push(warn('the proxy and --watch both see this client, so it counts twice', 'use one of them'));
  }
  return diagnoses;
}
