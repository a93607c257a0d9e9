import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

const SOURCE = 'src/outputs/web/page';
const TARGET = 'dist/outputs/web/page';

const { metafile } = await build({
  entryPoints: [
    { in: `${SOURCE}/main.tsx`, out: 'page' },
    { in: `${SOURCE}/styles/page.css`, out: 'page' },
    { in: `${SOURCE}/index.html`, out: 'index' },
    { in: `${SOURCE}/icon.svg`, out: 'icon' },
  ],
  outdir: TARGET,
  loader: { '.html': 'copy', '.svg': 'copy' },
  bundle: true,
  minify: true,
  format: 'esm',
  target: ['chrome111', 'firefox115', 'safari16.4'],
  legalComments: 'none',
  metafile: true,
});

function licencesOf(folder: string): string[] {
  const name = folder.replace(/.*node_modules\//, '');
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((file) => /^(licenses[\\/])?(LICENSE|NOTICE)/.test(file))
    .map((file) => `${name}: ${file}\n\n${readFileSync(join(folder, file), 'utf8')}`);
}

// The libraries in the bundle are not installed with the package, so their licences go beside it.
const packages = Object.keys(metafile.inputs).flatMap((path) => /.*node_modules\/[^/]+/.exec(path) ?? []);
writeFileSync(join(TARGET, 'licences.txt'), [...new Set(packages)].sort().flatMap(licencesOf).join('\n\n'));
