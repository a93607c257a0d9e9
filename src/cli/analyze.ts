import type { Command } from 'commander';
import { analyseFiles } from '../actions/analyze.js';
import type { Boot } from '../model/boot.js';
import { renderBoots } from '../outputs/report/boot.js';
import type { Format } from '../outputs/report/table.js';
import { configOf, FILE_SETTINGS, withFormat, withSettings } from './options.js';
import { reportFault, tell } from './output.js';

export function define(command: Command): void {
  withSettings(withFormat(command), FILE_SETTINGS)
    .argument(
      '<file...>',
      'request bodies, transcripts, HAR, claude-trace or claude-tap logs, or a folder; - is standard input',
    )
    .action(async (paths: string[], { format }: { format: Format }) => {
      const boots: Boot[] = [];
      for await (const boot of analyseFiles(paths, configOf(command), {
        onNotice: tell,
        onFault: reportFault,
      })) {
        // JSON is one boot a line, so it need not wait for the others.
        if (format === 'json') process.stdout.write(renderBoots([boot], format));
        else boots.push(boot);
      }
      if (boots.length > 0) process.stdout.write(renderBoots(boots, format));
    });
}
