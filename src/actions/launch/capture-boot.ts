// Starts the client with a prompt of ours, and catches its first request at a stand-in for the API.
import { randomBytes } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import { stripVTControlCharacters } from 'node:util';
import type { Capture } from '../../analysis/analyse.js';
import { isBootRequest } from '../../analysis/sessions/classify.js';
import { identify } from '../../analysis/sessions/identity.js';
import { InputError } from '../../base/errors.js';
import type { Config } from '../../config/schema.js';
import { MAIN_AGENT } from '../../model/profile.js';
import { copiedHeadersOf } from '../../sources/files/capture.js';
import { startHeadless } from './headless.js';
import { EVENT_FLAGS, readEvents, type Inventory } from '../../client/inventory.js';
import { endLeftovers } from './leftovers.js';
import { offlineEnvironment, offlineVariables } from './offline.js';
import { overrideSettings } from './override.js';
import { managedModel } from './policy.js';
import type { Setup } from '../../client/setup.js';
import { startStandIn } from './stand-in.js';

type ClientConfig = Pick<Config, 'client' | 'clientTimeoutSeconds'>;

/** A boot request, with what the client said that it had loaded. */
export interface Measurement {
  capture: Capture;
  inventory: Inventory;
}

/** One start of the client. `outcome` is its request, or how it ended without one. */
interface ClientStart {
  outcome: Capture | string;
  inventory: Inventory;
  output: string;
}

const PROMPT = 'bootgauge measures this request. Reply OK.';
/** Keeps the run out of the sessions that `claude --continue` chooses from. Early releases lack it. */
const NO_SESSION = '--no-session-persistence';

/** A stand-in that waits for the boot with our prompt. */
async function startBootTrap() {
  let onCaught: ((capture: Capture) => void) | undefined;
  const caught = new Promise<Capture>((resolve) => {
    onCaught = resolve;
  });
  // A hook may boot another client before ours. A boot without our prompt is used only if ours never comes.
  let otherBoot: Capture | undefined;
  const standIn = await startStandIn((request, given) => {
    const capture = { request, headers: copiedHeadersOf(given), usage: null, isLocal: true };
    if (identify(request, capture.headers).profile.agent !== MAIN_AGENT) return {};
    if (!isBootRequest(request, capture.headers)) return {};
    if (!JSON.stringify(request.messages).includes(PROMPT)) {
      otherBoot = capture;
      return {};
    }
    onCaught?.(capture);
    // With no answer the turn never ends, so the project's Stop hooks do not run.
    return new Promise(() => undefined);
  });
  return { standIn, caught, otherBoot: () => otherBoot };
}

function endedEarly(client: string, how: string, output: string): InputError {
  const words = stripVTControlCharacters(output).replace(/\s+/g, ' ').trim().slice(-300);
  return new InputError(`${client} ended with ${how} before it sent a boot request${words && `: ${words}`}`);
}

async function giveUp({ client, clientTimeoutSeconds }: ClientConfig, signal: AbortSignal): Promise<never> {
  await setTimeout(clientTimeoutSeconds * 1000, undefined, { signal, ref: false });
  throw new InputError(
    `${client} sent no boot request in ${clientTimeoutSeconds} s; ` +
      'look for a hook or MCP server that hangs, or raise --client-timeout-seconds',
  );
}

/** Ends what the client has left running, and says so. */
async function cleanUpAfter(clientPid: number, address: string, onNotice: (message: string) => void) {
  const leftovers = await endLeftovers(address);
  if (!leftovers) {
    onNotice(
      'this system does not tell what the client left running; if a hook has started a daemon, restart that, ' +
        "since it has the stand-in's address in ANTHROPIC_BASE_URL",
    );
    return;
  }
  // Those of the client's own group were already on their way out with it.
  const names = new Set(leftovers.filter(({ group }) => group !== clientPid).map(({ name }) => name));
  if (names.size === 0) return;
  onNotice(
    `ended what a hook or MCP server left running with the stand-in's address: ${[...names].sort().join(', ')}`,
  );
}

/** Boots the client in this folder against a stand-in upstream, and gives the request that it sent. */
export async function captureBoot(
  setup: Setup,
  config: ClientConfig,
  signal: AbortSignal,
  onNotice: (message: string) => void,
): Promise<Measurement> {
  const trap = await startBootTrap();
  // Another program may have had this port before, so the path is what marks the processes of this boot.
  const address = `${trap.standIn.url}/bootgauge-${randomBytes(8).toString('hex')}`;
  const timedOut = giveUp(config, signal);
  // It may reject between two attempts, when nothing awaits it.
  timedOut.catch(() => undefined);

  async function boot(flags: string[]): Promise<ClientStart> {
    const mcpTimeoutMs = (config.clientTimeoutSeconds * 1000) / 2;
    const variables = offlineVariables(address, setup, mcpTimeoutMs);
    const env = offlineEnvironment(variables);
    const { args, remove } = overrideSettings(setup, variables, { apiKeyHelper: '', ...managedModel(setup) });
    const client = startHeadless(config.client, ['-p', PROMPT, ...flags, ...EVENT_FLAGS, ...args], env);
    let outcome;
    try {
      outcome = await Promise.race([trap.caught, client.ended, timedOut]);
    } finally {
      await client.stop();
      remove();
      if (client.pid !== undefined) await cleanUpAfter(client.pid, address, onNotice);
    }
    const { stdout, stderr } = client.printed();
    const { inventory, words } = readEvents(stdout);
    return { outcome, inventory, output: `${words} ${stderr}` };
  }

  try {
    let attempt = await boot([NO_SESSION]);
    if (typeof attempt.outcome === 'string' && attempt.output.includes(NO_SESSION)) attempt = await boot([]);
    const { outcome, inventory, output } = attempt;
    if (typeof outcome !== 'string') return { capture: outcome, inventory };
    const otherBoot = trap.otherBoot();
    if (otherBoot) return { capture: otherBoot, inventory };
    throw endedEarly(config.client, outcome, output);
  } finally {
    await trap.standIn.close();
  }
}
