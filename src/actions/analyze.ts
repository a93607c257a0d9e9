import { analyse } from '../analysis/analyse.js';
import { loadCounter, type Counter } from '../analysis/tokens/counter.js';
import { Refusal } from '../base/errors.js';
import type { Config } from '../config/schema.js';
import type { Boot } from '../model/boot.js';
import { readCaptures } from '../sources/files/captures.js';

interface AnalyzeListeners {
  onNotice: (message: string) => void;
  /** A record cannot be read or analysed. */
  onFault: (fault: string) => void;
}

/** Gives a boot for each request in these files. A bad record does not hide those after it. */
export async function* analyseFiles(
  paths: string[],
  config: Config,
  { onNotice, onFault }: AnalyzeListeners,
): AsyncGenerator<Boot> {
  let counter: Counter | undefined;
  for (const path of paths) {
    for await (const record of readCaptures(path, config)) {
      if ('fault' in record) {
        onFault(record.fault);
        continue;
      }
      if (record.warning) onNotice(record.warning);
      counter ??= await loadCounter();
      try {
        yield analyse(record.capture, counter, config);
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        onFault(`${record.where}: ${error.message}`);
      }
    }
  }
}
