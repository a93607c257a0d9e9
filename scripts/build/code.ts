import { chmodSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

const isShipped = (file: string) =>
  /\.(ts|json)$/.test(file) && !file.endsWith('.d.ts') && !file.startsWith(join('outputs', 'web', 'page'));

// One output for each source, so that worker threads and stack traces name real files.
await build({
  entryPoints: readdirSync('src', { recursive: true, encoding: 'utf8' })
    .filter(isShipped)
    .map((file) => join('src', file)),
  outbase: 'src',
  outdir: 'dist',
  platform: 'node',
  target: 'node20.19',
  loader: { '.json': 'copy' },
});
chmodSync('dist/cli/main.js', 0o755);
