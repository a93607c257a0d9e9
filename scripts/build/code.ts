// Compiles src/ into dist/, all but the page, which has a build of its own.
import { chmodSync, readdirSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { build, type Plugin } from 'esbuild';
import { bundle } from './bundle.js';
import { bundleCommands } from './commands.js';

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

/** first-status.js loads the database, which only a session's first call needs. The bundle imports it from dist/. */
const leaveOutFirstStatus: Plugin = {
  name: 'leave-out-first-status',
  setup(bundler) {
    bundler.onResolve({ filter: /\/first-status\.js$/ }, () => ({
      path: '../../actions/statusline/first-status.js',
      external: true,
    }));
  },
};

// The status line has no time to load its modules one by one.
await build({
  entryPoints: ['src/cli/statusline/line.ts'],
  outdir: 'dist/cli/statusline',
  bundle: true,
  packages: 'external',
  plugins: [leaveOutFirstStatus],
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
});
await bundleCommands();
// Every scan that has something to read waits for this thread to start.
await bundle('src/sources/transcripts/worker.ts', { packages: 'external' });
chmodSync('dist/cli/main.js', 0o755);

// A module that holds only types, or whose source has gone, would otherwise be packed.
const code = new Set(
  Object.entries(metafile.outputs)
    .filter(([, { bytes }]) => bytes > 0)
    .map(([file]) => resolve(file)),
);
for (const file of readdirSync('dist', { recursive: true, encoding: 'utf8' })) {
  const isPage = file.startsWith(join('outputs', 'web', 'page'));
  if (file.endsWith('.js') && !isPage && !code.has(resolve('dist', file))) rmSync(join('dist', file));
}
