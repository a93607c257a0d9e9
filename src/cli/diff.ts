import type { Command } from 'commander';
import { compareBoots } from '../actions/diff.js';
import { renderDiff } from '../outputs/report/diff.js';
import { onlyOneBootMessage } from '../outputs/report/nothing-found.js';
import type { Format } from '../outputs/report/table.js';
import { askHistory } from './ask-history.js';
import { withHistory, withProfileFilter } from './history-options.js';
import { FILE_SETTINGS, withFormat } from './options.js';
import { explain, reportFault } from './output.js';

export function define(command: Command): void {
  withFormat(withProfileFilter(withHistory(command, undefined, FILE_SETTINGS)))
    .argument('[a]', "a boot's or a session's id, or a file (default: the last boot that differs from b)")
    .argument('[b]', "the same (default: the profile's latest boot)")
    .action(async (_a, _b, { format, since }: { format: Format; since?: string }) => {
      const found = await askHistory(command, (opened) =>
        compareBoots(opened, {
          references: command.args,
          hasPeriod: since !== undefined,
          onFault: reportFault,
        }),
      );
      if (!found) return;
      if ('onlyBoot' in found) explain(onlyOneBootMessage(found.onlyBoot.profile), format);
      else process.stdout.write(renderDiff(found.diff, format, found.files));
    });
}
