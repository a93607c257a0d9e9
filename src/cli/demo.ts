import type { Command } from 'commander';
import { InputError, messageOf } from '../base/errors.js';
import { createLog } from '../base/log.js';
import { DEFAULTS, fieldOf, keysOf, type Config } from '../config/schema.js';
import { integer } from '../config/setting.js';
import { METRIC_SETTINGS } from '../config/settings/metrics.js';
import { WEB_SETTINGS } from '../config/settings/web.js';
import { stopSignal } from '../service/signals.js';
import { configOf, withSettings } from './options.js';
import { runDemo } from '../actions/demo/demo.js';
import type { Pace } from '../actions/demo/present.js';

/** The demo takes no other setting of the user's, so it cannot touch their history, reports or upstream. */
const KEYS = [...keysOf(WEB_SETTINGS), ...keysOf(METRIC_SETTINGS), 'log-format', 'log-level'] as const;
const DAY_SECONDS = 86_400;

const seconds = (flag: string, min: number) => (text: string) => {
  try {
    return integer('', 0, min, DAY_SECONDS).parse(text);
  } catch (error) {
    throw new InputError(`${flag} ${messageOf(error)} (got ${JSON.stringify(text)})`);
  }
};

export function define(command: Command): void {
  withSettings(command, KEYS)
    .option('--interval-seconds <n>', 'pause between rounds of boots', seconds('--interval-seconds', 1), 15)
    .option(
      '--grow-after-seconds <n>',
      'when one project gains a large MCP server',
      seconds('--grow-after-seconds', 0),
      180,
    )
    .option('--port <port>', "port of the demo's own proxy (default: a free one)")
    .action(async (options: Pace & { port?: string }) => {
      const given = configOf(command);
      const config: Config = {
        ...DEFAULTS,
        ...Object.fromEntries(KEYS.map(fieldOf).map((field) => [field, given[field]])),
        // On the usual port, a real client could get the stand-in's answers.
        port: options.port === undefined ? 0 : given.port,
      };
      const log = createLog(config);
      await runDemo(config, options, log, stopSignal(log));
    });
}
