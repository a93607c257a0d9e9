import { readFile } from 'node:fs/promises';
import type { Reply } from './reply.js';

/** The build puts the page there, whether this module runs from dist/ or from src/. */
const FOLDER = new URL('../../../dist/outputs/web/page/', import.meta.url);

const FILES = new Map([
  ['/', { name: 'index.html', type: 'text/html' }],
  ['/page.js', { name: 'page.js', type: 'text/javascript' }],
  ['/page.css', { name: 'page.css', type: 'text/css' }],
  ['/icon.svg', { name: 'icon.svg', type: 'image/svg+xml' }],
]);

/** A file of the page. Only those in the list can be named, so no path reaches any other. */
export async function answerFile(path: string): Promise<Reply | undefined> {
  const file = FILES.get(path);
  if (!file) return undefined;
  const body = await readFile(new URL(file.name, FOLDER));
  return { status: 200, type: `${file.type}; charset=utf-8`, body };
}
