import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Metafile } from 'esbuild';

function licencesOf(folder: string): string[] {
  const name = folder.replace(/.*node_modules\//, '');
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter(
      (file) => /^(licenses[\\/])?(LICENSE|NOTICE)/i.test(file) && statSync(join(folder, file)).isFile(),
    )
    .map((file) => `${name}: ${file}\n\n${readFileSync(join(folder, file), 'utf8')}`);
}

/** The licences of the libraries that a bundle has copied, which go beside it. */
export function licencesIn({ inputs }: Metafile): string {
  const packages = Object.keys(inputs).flatMap((path) => /.*node_modules\/[^/]+/.exec(path) ?? []);
  return [...new Set(packages)].sort().flatMap(licencesOf).join('\n\n');
}
