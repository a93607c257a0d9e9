import type { Command } from 'commander';
import { analyse } from '../analysis/analyse.js';
import { loadCounter, type Counter } from '../analysis/tokens/counter.js';
import { Refusal } from '../base/errors.js';
import type { Config } from '../config/schema.js';
import type { Boot } from '../model/boot.js';
import { renderBoots } from '../outputs/report/boot.js';
import type { Format } from '../outputs/report/table.js';
import { readCaptures } from '../sources/files/captures.js';
import { configOf, withFormat, withSettings } from './options.js';
import { reportFault, tell } from './output.js';

export function define(command: Command): void {
  command.argument(
    '<file...>',
    'request bodies, transcripts, HAR, claude-trace or claude-tap logs, or a folder; - is standard input',
  );
  withSettings(withFormat(command), [
    'calibration',
    'max-body-bytes',
    'max-decompressed-bytes',
    'max-nesting',
    'max-rows',
  ]);
  command.action(async (paths: string[], { format }: { format: Format }) => {
    const boots: Boot[] = [];
    for await (const result of analyseFiles(paths, configOf(command))) {
      if (typeof result === 'string') reportFault(result);
      else if (format === 'json') process.stdout.write(renderBoots([result], format));
      else boots.push(result);
    }
    if (boots.length > 0) process.stdout.write(renderBoots(boots, format));
  });
}

/** A boot for each good record and a message for each bad one, so that no fault hides the rest. */
async function* analyseFiles(paths: string[], config: Config): AsyncGenerator<Boot | string> {
  let counter: Counter | undefined;
  for (const path of paths) {
    for await (const record of readCaptures(path, config)) {
      if ('fault' in record) {
        yield record.fault;
        continue;
      }
      if (record.warning) tell(record.warning);
      counter ??= await loadCounter();
      try {
        yield analyse(record.capture, counter, config);
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        yield `${record.where}: ${error.message}`;
      }
    }
  }
}
