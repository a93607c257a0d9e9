import { messageOf } from '../base/errors.js';
import type { Trouble } from '../base/trouble.js';
import type { Config } from '../config/schema.js';
import type { Boot } from '../model/boot.js';
import { MAIN_AGENT } from '../model/profile.js';
import { writeReports } from '../outputs/report/files.js';

/** This many boots in a row each get a report at once. After that, the latest gets one at each interval. */
const REPORT_BURST = 10;
const REPORT_INTERVAL_MS = 500;

/** Writes the report files for each boot of a main agent, but not so often that a burst of boots stalls the service. */
export function createReporter(config: Config, onTrouble: (trouble: Trouble) => void) {
  let reportedId: string | undefined;
  let waiting: Boot | undefined;
  let recentReports = 0;
  let timer: NodeJS.Timeout | undefined;

  function flush(): void {
    const boot = waiting;
    waiting = undefined;
    if (!boot) return;
    recentReports++;
    timer ??= setInterval(allowAnother, REPORT_INTERVAL_MS).unref();
    try {
      writeReports(boot, config);
      reportedId = boot.id;
    } catch (error) {
      onTrouble({ type: 'error', reason: 'report', message: messageOf(error) });
    }
  }

  function allowAnother(): void {
    recentReports--;
    flush();
    if (recentReports > 0) return;
    clearInterval(timer);
    timer = undefined;
  }

  function report(boot: Boot): void {
    const isDone = config.once && reportedId !== undefined && reportedId !== boot.id;
    if (boot.profile.agent !== MAIN_AGENT || isDone) return;
    waiting = boot;
    if (recentReports < REPORT_BURST) flush();
  }
  return { report, flush };
}
