import { hash, randomBytes } from 'node:crypto';
import { createPricing } from '../../src/history/cost/pricing.js';
import { openHistory } from '../../src/history/queries/history.js';
import { openRecorder } from '../../src/history/recorder.js';
import { scratch } from '../support/scratch.js';
import { tokens } from '../support/tokens.js';

// Boots and requests with round numbers, so that a test can be checked by hand.

export const pricing = createPricing({ prices: {} });

/** A component of so many Claude tokens. Its text, and so its hash, follows from its name and size. */
export const row = (category, name, tokens, more = {}) => ({
  category,
  name,
  plugin: name.includes(':') ? name.split(':')[0] : 'core',
  group: /^mcp__(.+?)__/.exec(name)?.[1] ?? '',
  origin: '/system/0',
  qwen_tokens: Math.round(tokens / 2),
  estimated_tokens: tokens,
  claude_tokens: tokens,
  hash: category === 'conversation' ? '' : hash('sha256', `${name} ${tokens}`).slice(0, 12),
  ...more,
});

export const BASE_ROWS = [row('system_prompt', 'Conduct', 4000), row('tool', 'Bash', 6000)];

const total = (rows, field) => rows.reduce((sum, one) => sum + one[field], 0);

export const profileOf = (labels = {}) => ({
  project: 'harbour',
  user: 'ana',
  agent: 'main',
  entrypoint: 'cli',
  model: 'claude-opus-4-8',
  ...labels,
});

let clockMs = Date.now() - 10_000;

/** `scale` moves every calibrated count and no text; null leaves the boot uncalibrated. */
export function bootOf(rows = BASE_ROWS, { scale = 1, profile = {}, ...fields } = {}) {
  const components = rows.map((one) => ({
    ...one,
    claude_tokens: scale && Math.round(one.claude_tokens * scale),
  }));
  const context = components.filter(({ category }) => category !== 'conversation');
  return {
    schema: 1,
    id: randomBytes(6).toString('hex'),
    time: new Date((clockMs += 1)).toISOString(),
    profile: profileOf(profile),
    session_id: randomBytes(8).toString('hex'),
    client_version: '2.1.300',
    source: 'proxy',
    fidelity: 'exact',
    cal_source: scale ? 'auto' : 'none',
    calibration: 'weighted',
    tokenizer: 'claude-4.7',
    tokenizer_source: 'model',
    qwen_total: total(components, 'qwen_tokens'),
    claude_total: scale && total(components, 'claude_tokens'),
    estimated_total: total(components, 'estimated_tokens'),
    calibration_ratio: scale && 2 * scale,
    boot_tokens: scale && total(context, 'claude_tokens'),
    estimated_boot_tokens: total(context, 'estimated_tokens'),
    unrecognised_tokens: 0,
    components,
    ...fields,
  };
}

export const observedBoot = (boot, more = {}) => ({
  type: 'boot',
  boot,
  retry: false,
  longContext: false,
  cacheTtl: '5m',
  analysisSeconds: 0.01,
  ...more,
});

export const usageOf = (some) => ({
  start: tokens(some),
  charges: [{ tokens: tokens(some), webSearches: 0 }],
});

/** A turn of a boot's conversation. By default it reads the whole boot context from the cache. */
export function turnOf(boot, more = {}) {
  const bootTokens = {};
  for (const { category, claude_tokens, estimated_tokens } of boot.components) {
    if (category !== 'conversation')
      bootTokens[category] = (bootTokens[category] ?? 0) + (claude_tokens ?? estimated_tokens);
  }
  return {
    type: 'request',
    time: boot.time,
    profile: boot.profile,
    sessionId: boot.session_id,
    status: 200,
    usage: usageOf({ cache_read: boot.boot_tokens ?? boot.estimated_boot_tokens }),
    bootTokens,
    bootId: boot.id,
    calls: [],
    ...more,
  };
}

/** A boot or a turn as `recorder.batch` takes it. */
export const entryOf = (event) =>
  event.type === 'request'
    ? { observation: event, cost: pricing.requestCost(event) }
    : { observation: event.type === 'boot' ? event : observedBoot(event) };

/** Whether it is new to the history or to the live counters. */
function isNews({ observation }, result) {
  if (result.isNew || result.type === 'expired') return result.isNew;
  return !observation.isPast && !result.wasCounted && !result.counted;
}

/** A recorder and a reader on one folder. `record` takes boots and turns, in order, and says which were news. */
export function openStore({ dataDir = scratch(), retentionDays = 0, prices = {} } = {}) {
  const troubles = [];
  const recorder = openRecorder({ dataDir, retentionDays, prices }, (trouble) => troubles.push(trouble));
  const record = (...events) => events.map(entryOf).map((entry) => isNews(entry, recorder.write(entry)));
  return { dataDir, troubles, recorder, record, history: openHistory(dataDir) };
}

/** Noon of a day on the local clock. */
export const noon = (day) => new Date(`${day}T12:00`).toISOString();

export const cents = (usd) => Math.round(usd * 1e8) / 1e6;
