import { mkdirSync, writeFileSync } from 'node:fs';
import { FILES, ROOT } from './files.js';

for (const [path, text] of Object.entries(FILES)) {
  const file = new URL(path, ROOT);
  mkdirSync(new URL('.', file), { recursive: true });
  writeFileSync(file, text);
}
