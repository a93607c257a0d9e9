// Builds dist/cli/bundled.js, from which the commands that read the history start. It is not minified, so a stack
// trace still names each function. Threads load the single modules.
import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join, relative, sep } from 'node:path';
import { build, type Plugin } from 'esbuild';
import { HISTORY_COMMANDS } from '../../src/cli/history-commands.js';
import { licencesIn } from './licences.js';

/**
 * The reader of request files would make the bundle half as large again, and only `diff` of two files needs it. Its
 * errors must be of the same classes as the bundle's, so both take those from dist/.
 */
const LEFT_OUT = ['sources/files/boot.js', 'base/errors.js'];

/** A path under src/, as it is under dist/. */
const inDist = (path: string) => relative('src', path).replaceAll(sep, '/').replace(/\.ts$/, '.js');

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

/** A module finds other files through `import.meta.url`, which must go on naming its own place in dist/. */
const keepModuleUrls: Plugin = {
  name: 'keep-module-urls',
  setup(bundler) {
    bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => {
      const url = `new URL('../${inDist(path)}', import.meta.url).href`;
      return { contents: readFileSync(path, 'utf8').replaceAll('import.meta.url', url), loader: 'ts' };
    });
  },
};

/** An `import` of a built-in module loads all of its parts, and does so at the start. `require` does neither. */
const requireBuiltIns: Plugin = {
  name: 'require-built-ins',
  setup(bundler) {
    bundler.onResolve({ filter: /^node:/ }, ({ path, kind }) =>
      kind === 'import-statement' ? { path, namespace: 'built-in' } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'built-in' }, ({ path }) => ({
      contents: `module.exports = require('${path}');`,
    }));
  },
};

export async function bundleCommands(): Promise<void> {
  const { metafile } = await build({
    entryPoints: ['src/cli/bundled.ts'],
    outdir: 'dist/cli',
    bundle: true,
    plugins: [leaveOut, keepModuleUrls, requireBuiltIns],
    banner: { js: "const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);" },
    format: 'esm',
    platform: 'node',
    target: 'node20.19',
    metafile: true,
  });
  writeFileSync('dist/cli/licences.txt', licencesIn(metafile));
}
