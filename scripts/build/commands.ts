// Builds dist/cli/bundled.js, from which the commands that read the history start.
import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Plugin } from 'esbuild';
import { HISTORY_COMMANDS } from '../../src/cli/history-commands.js';
import { bundle, inDist } from './bundle.js';
import { licencesIn } from './licences.js';

/**
 * The reader of request files would make the bundle half as large again, and only `diff` of two files needs it. Its
 * errors must be of the same classes as the bundle's, so both take those from dist/.
 */
const LEFT_OUT = ['sources/files/boot.js', 'base/errors.js'];

const leaveOut: Plugin = {
  name: 'leave-out',
  setup(bundler) {
    bundler.onResolve({ filter: /^\./ }, ({ path, kind, importer, resolveDir }) => {
      const file = inDist(join(resolveDir, path));
      const isCommand = kind === 'dynamic-import' && basename(importer) === 'program.ts';
      const isOtherCommand = isCommand && !HISTORY_COMMANDS.includes(basename(path, '.js'));
      return isOtherCommand || LEFT_OUT.includes(file) ? { path: `../${file}`, external: true } : undefined;
    });
  },
};

export async function bundleCommands(): Promise<void> {
  const metafile = await bundle('src/cli/bundled.ts', { plugins: [leaveOut] });
  writeFileSync('dist/cli/licences.txt', licencesIn(metafile));
}
