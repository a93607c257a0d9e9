import type { Command } from 'commander';
import { DEMO_SETTINGS, runDemo } from '../actions/demo/demo.js';
import type { Pace } from '../actions/demo/present.js';
import { InputError, messageOf } from '../base/errors.js';
import { createLog } from '../base/log.js';
import { integer } from '../config/setting.js';
import { stopSignal } from '../service/signals.js';
import { configOf, withSettings } from './options.js';

const DAY_SECONDS = 86_400;

/** Makes the parser of a flag that takes a number of seconds. */
const seconds = (flag: string, min: number) => (text: string) => {
  try {
    return integer('', 0, min, DAY_SECONDS).parse(text);
  } catch (error) {
    throw new InputError(`${flag} ${messageOf(error)} (got ${JSON.stringify(text)})`);
  }
};

export function define(command: Command): void {
  withSettings(command, DEMO_SETTINGS)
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
      // On the usual port, a real client could get the stand-in's answers.
      const config = { ...given, port: options.port === undefined ? 0 : given.port };
      const log = createLog(config);
      await runDemo(config, options, log, stopSignal(log));
    });
}
