import { chmodSync, readdirSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { build } from 'esbuild';

const isShipped = (file: string) =>
  /\.(ts|json)$/.test(file) && !file.endsWith('.d.ts') && !file.startsWith(join('outputs', 'web', 'page'));

// One output for each source, so that worker threads and stack traces name real files.
const { metafile } = await build({
  entryPoints: readdirSync('src', { recursive: true, encoding: 'utf8' })
    .filter(isShipped)
    .map((file) => join('src', file)),
  outbase: 'src',
  outdir: 'dist',
  platform: 'node',
  target: 'node20.19',
  metafile: true,
  loader: { '.json': 'copy' },
});
// The status line has no time to load its modules one by one.
await build({
  entryPoints: ['src/cli/statusline/line.ts'],
  outdir: 'dist/cli/statusline',
  bundle: true,
  packages: 'external',
  external: ['./first-status.js'],
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
});
chmodSync('dist/cli/main.js', 0o755);

// A module that holds only types, or whose source has gone, would otherwise be packed.
const code = new Set(
  Object.entries(metafile.outputs).flatMap(([file, { bytes }]) => (bytes > 0 ? resolve(file) : [])),
);
for (const file of readdirSync('dist', { recursive: true, encoding: 'utf8' })) {
  const isPage = file.startsWith(join('outputs', 'web', 'page'));
  if (file.endsWith('.js') && !isPage && !code.has(resolve('dist', file))) rmSync(join('dist', file));
}
