import { createObserver, type Observer } from '../../analysis/sessions/observer.js';
import type { Counter } from '../../analysis/tokens/counter.js';
import { InputError } from '../../base/errors.js';
import type { Config } from '../../config/schema.js';
import { createPricing } from '../../history/cost/pricing.js';
import { openRecorder } from '../../history/recorder.js';
import { conversation, type DemoTurn } from './conversation.js';
import { seeded } from './random.js';
import { STORIES } from './stories.js';
import { workspaceAt } from './workspace.js';

const DAYS = 30;
const MINUTE_MS = 60_000;
const DAY_MS = 24 * 60 * MINUTE_MS;

function replay(observer: Observer, turns: DemoTurn[], startMs: number): void {
  for (const { request, headers, tokens, call, minutes } of turns) {
    const bodyBytes = JSON.stringify(request).length;
    const watch = observer.begin({ timeMs: startMs + minutes * MINUTE_MS, headers, request, bodyBytes });
    watch.started(tokens);
    if (call) watch.called(call.name, call.input);
    const usage = { start: tokens, charges: [{ tokens, webSearches: 0 }] };
    watch.ended({ status: 200, usage, complete: true });
  }
}

/** Fills the history with the month before now, through the same analysis as real requests. */
export function writePast(config: Config, counter: Counter): void {
  const pricing = createPricing(config);
  const faults: string[] = [];
  const recorder = openRecorder(config, ({ message }) => faults.push(message));
  const observer = createObserver(counter, config, (observation) => {
    if (observation.type === 'boot') recorder.write({ observation });
    else if (observation.type === 'request')
      recorder.write({ observation, cost: pricing.requestCost(observation) });
    else faults.push(observation.message);
  });

  const nowMs = Date.now();
  const random = seeded('past');
  for (let daysAgo = DAYS; daysAgo > 0; daysAgo--) {
    for (const story of STORIES) {
      for (let boot = 0; boot < story.bootsPerDay; boot++) {
        const startMs = nowMs - daysAgo * DAY_MS + (240 * boot + random.between(30, 200)) * MINUTE_MS;
        replay(observer, conversation(workspaceAt(story, daysAgo), counter, random), startMs);
      }
    }
  }
  observer.flush();
  recorder.close();
  if (faults.length > 0) throw new InputError(`cannot write the demo's history: ${String(faults[0])}`);
}
