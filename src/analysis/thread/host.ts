import { Worker, type MessagePort } from 'node:worker_threads';
import { placeOf } from '../../base/trouble.js';
import type { Config } from '../../config/schema.js';
import { createThreadStatus, workInHand, type ThreadStatus } from './status.js';
import { startWatchdog } from './watchdog.js';

// Prompt text is analysed away from the main thread, so that no input can stall or crash the program. This is the
// main thread's side of that, for exchanges and transcripts alike. The other side is hosted.ts.

export interface ThreadHost<Task> {
  /**
   * Gives the thread a task, and moves `ports` to it. Resolves once the task is done and all of its output has been
   * taken, or the thread has ended. A task is never given to a second thread.
   */
  run(task: Task, ports?: MessagePort[]): Promise<TaskOutcome>;
  /** Whether a thread is running and has loaded the vocabulary. Until then, tasks wait. */
  isReady(): boolean;
  /** Ends the thread at once, and starts no other. */
  stop(): Promise<void>;
}

export type TaskOutcome = 'done' | 'stopped' | Crash;

export interface Crash {
  /** Completes the sentence "the thread ...". */
  cause: string;
  /** The name of the work that the thread had in hand, if it had any. */
  culprit: string | undefined;
}

interface HostOptions<Output> {
  /** The thread's program, which calls `serveTasks`. */
  file: URL;
  config: Config;
  /** Whether to end a thread that is stuck on one piece of work, or fills the memory with it. */
  hasWatchdog: boolean;
  onOutput: (output: Output) => void;
  /** Tasks that are run from this call on go to the next thread. */
  onCrash?: (crash: Crash) => void;
}

export interface HostedData {
  config: Config;
  status: ThreadStatus;
}

export type ToHost<Output> = { type: 'ready' } | { type: 'output'; output: Output } | { type: 'done' };

/** Threads are started at least this far apart, so that one which keeps crashing does not take a whole core. */
const RESTART_MS = 2000;

/** The heap has room for the largest request many times over. Under a limit, V8 also collects garbage sooner. */
const heapFor = ({ maxDecompressedBytes }: Config) => ({
  maxYoungGenerationSizeMb: 12,
  maxOldGenerationSizeMb: Math.min(Math.max(1024, (16 * maxDecompressedBytes) / 2 ** 20), 8192),
});

/** Starts a thread, and starts another whenever it crashes. */
export function hostThread<Task, Output>(options: HostOptions<Output>): ThreadHost<Task> {
  const { file, config, hasWatchdog, onOutput, onCrash } = options;
  /** The tasks that have no outcome yet, oldest first. The thread does them in this order. */
  const tasks: { task: Task; ports: MessagePort[]; resolve: (outcome: TaskOutcome) => void }[] = [];
  let worker: Worker | undefined;
  let restart: NodeJS.Timeout | undefined;
  let isReady = false;
  let isStopped = false;

  function settleTasks(outcome: TaskOutcome): void {
    for (const { resolve } of tasks.splice(0)) resolve(outcome);
  }

  function take(message: ToHost<Output>): void {
    if (isStopped) return;
    if (message.type === 'ready') isReady = true;
    else if (message.type === 'output') onOutput(message.output);
    else tasks.shift()?.resolve('done');
  }

  function start(): void {
    const startMs = performance.now();
    const status = createThreadStatus();
    const workerData: HostedData = { config, status };
    const thread = new Worker(file, { workerData, resourceLimits: heapFor(config) });
    let cause = 'exited';

    function end(why: string): void {
      cause = why;
      void thread.terminate();
    }
    const stopWatchdog = hasWatchdog
      ? startWatchdog(config, { status, isReady: () => isReady, end })
      : undefined;

    thread.on('message', (message: ToHost<Output>) => {
      // The thread may send another only after this thread's other events, so a burst never keeps /healthz waiting.
      setImmediate(() => {
        Atomics.sub(status.unread, 0, 1);
        Atomics.notify(status.unread, 0);
      });
      take(message);
    });
    thread.on('error', (error) => {
      cause = `crashed: ${placeOf(error)}`;
    });
    thread.once('exit', () => {
      stopWatchdog?.();
      worker = undefined;
      isReady = false;
      if (isStopped) return;
      restart = setTimeout(start, Math.max(startMs + RESTART_MS - performance.now(), 0));
      const crash = { cause, culprit: workInHand(status) };
      settleTasks(crash);
      onCrash?.(crash);
    });

    worker = thread;
    for (const { task, ports } of tasks) thread.postMessage(task, ports);
  }

  start();
  return {
    async run(task, ports = []) {
      if (isStopped) return 'stopped';
      worker?.postMessage(task, ports);
      return new Promise((resolve) => tasks.push({ task, ports, resolve }));
    },
    isReady: () => isReady,
    async stop() {
      isStopped = true;
      clearTimeout(restart);
      await worker?.terminate();
      // A port that no thread has taken would keep the process alive through its other end.
      for (const port of tasks.flatMap(({ ports }) => ports)) port.close();
      settleTasks('stopped');
    },
  };
}
