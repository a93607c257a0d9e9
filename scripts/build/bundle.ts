// Makes one file of a module and all that it imports, since Node is slow to load a hundred modules. The file is not
// minified, so a stack trace still names each function.
import { readFileSync } from 'node:fs';
import { dirname, posix, relative, sep } from 'node:path';
import { build, type BuildOptions, type Metafile, type Plugin } from 'esbuild';

/** A path under src/, as it is under dist/. */
export const inDist = (path: string): string =>
  relative('src', path).replaceAll(sep, '/').replace(/\.ts$/, '.js');

/** A module finds other files through `import.meta.url`, which must go on naming its own place in dist/. */
const keepModuleUrls = (entry: string): Plugin => ({
  name: 'keep-module-urls',
  setup(bundler) {
    bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => {
      const url = `new URL('${posix.relative(posix.dirname(inDist(entry)), inDist(path))}', import.meta.url).href`;
      return { contents: readFileSync(path, 'utf8').replaceAll('import.meta.url', url), loader: 'ts' };
    });
  },
});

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

/** Writes the bundle in the place that `entry` has in dist/. */
export async function bundle(
  entry: string,
  { plugins = [], packages }: Pick<BuildOptions, 'plugins' | 'packages'>,
): Promise<Metafile> {
  const { metafile } = await build({
    entryPoints: [entry],
    outdir: dirname(`dist/${inDist(entry)}`),
    bundle: true,
    packages,
    plugins: [...plugins, keepModuleUrls(entry), requireBuiltIns],
    banner: { js: "const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);" },
    format: 'esm',
    platform: 'node',
    target: 'node20.19',
    metafile: true,
  });
  return metafile;
}
