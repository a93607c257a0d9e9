import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { licencesIn } from './licences.js';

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

writeFileSync(join(TARGET, 'licences.txt'), licencesIn(metafile));
