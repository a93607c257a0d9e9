// The live part of the demo: a made-up client that sends its conversations through the real proxy.
import { setTimeout } from 'node:timers/promises';
import type { Counter } from '../../analysis/tokens/counter.js';
import { messageOf } from '../../base/errors.js';
import type { Log } from '../../base/log.js';
import type { Answer } from '../launch/stand-in-reply.js';
import { callBlock, conversation, type DemoTurn } from './conversation.js';
import { seeded } from './random.js';
import { STOREFRONT, STORIES, withLargeServer } from './stories.js';
import { workspaceAt } from './workspace.js';

export interface Pace {
  intervalSeconds: number;
  growAfterSeconds: number;
}

interface DemoStage {
  proxyUrl: string;
  counter: Counter;
  log: Log;
  /** Tells the stand-in upstream what to say next. */
  cue: (answer: Answer) => void;
  signal: AbortSignal;
}

const answerOf = ({ tokens, call }: DemoTurn): Answer => ({
  usage: {
    input_tokens: tokens.input,
    output_tokens: tokens.output,
    cache_read_input_tokens: tokens.cache_read,
    cache_creation_input_tokens: tokens.cache_write_5m,
  },
  content: call && [callBlock(call)],
});

async function send(turn: DemoTurn, { proxyUrl, cue, signal }: DemoStage): Promise<void> {
  cue(answerOf(turn));
  const response = await fetch(`${proxyUrl}/v1/messages`, {
    method: 'POST',
    headers: { ...turn.headers, 'content-type': 'application/json' },
    body: JSON.stringify(turn.request),
    // fetch leaves a listener on its signal until it is collected, and this one lives for days.
    signal: AbortSignal.any([signal]),
  });
  await response.arrayBuffer();
  if (!response.ok) throw new Error(`the proxy answered ${response.status}`);
}

/** Holds a conversation in each project, over and over, until the signal. */
export async function playPresent(
  { intervalSeconds, growAfterSeconds }: Pace,
  stage: DemoStage,
): Promise<void> {
  const { counter, log, signal } = stage;
  const random = seeded('present');
  const growsAtMs = performance.now() + growAfterSeconds * 1000;

  async function playRound(): Promise<void> {
    for (const story of STORIES) {
      const today = workspaceAt(story, 0);
      const hasGrown = story === STOREFRONT && performance.now() >= growsAtMs;
      const turns = conversation(hasGrown ? withLargeServer(today) : today, counter, random, true);
      for (const turn of turns) await send(turn, stage);
    }
  }

  while (!signal.aborted) {
    await playRound().catch((error: unknown) => {
      if (!signal.aborted) log.warn(`a demo request failed: ${messageOf(error)}`);
    });
    await setTimeout(intervalSeconds * 1000, undefined, { signal }).catch(() => undefined);
  }
}
