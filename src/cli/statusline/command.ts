import type { Command } from 'commander';
import { InputError } from '../../base/errors.js';
import { configOf, withSettings } from '../options.js';
import { printStatus } from './line.js';

const SETTING = '"statusLine": {"type": "command", "command": "bootgauge statusline", "refreshInterval": 5}';

const HOW_TO_USE = `Claude Code runs this command, and passes it a session as JSON. Add this to ~/.claude/settings.json:

  ${SETTING}
`;

export function define(command: Command): void {
  withSettings(command, ['data-dir'])
    .addHelpText('after', `\n${HOW_TO_USE}`)
    .action(async ({ config }: { config?: string }) => {
      if (process.stdin.isTTY) {
        process.stdout.write(HOW_TO_USE);
        return;
      }
      try {
        await printStatus(configOf(command).dataDir, config);
      } catch (error) {
        // An error would stand in the client's status line, and every other command names a bad setting.
        if (!(error instanceof InputError)) throw error;
      }
    });
}
