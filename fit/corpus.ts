import { readdirSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { hash } from 'node:crypto';
import { descriptionForm, toolForm } from '../src/analysis/tokens/tool-form.js';
import { cachePath } from './cache.js';

// Chooses the texts on which the estimator is fitted and scored, from the packages that gather.sh has fetched.

/** Texts of one kind, each about the size of a component. */
export interface Source {
  name: string;
  texts: string[];
  /** How much a character of it counts in the fit. */
  weight: number;
}

const MB = 1_000_000;
const HELD_OUT_SERVERS = /asana|argocd|datadog|godot/;
const OTHER_LANGUAGES =
  'ar-MA cs-CZ el-GR es-ES fa-IR fr-FR id-ID it-IT ko-KR nb-NO nl-NL pl-PL pt-BR sv-SE tr-TR vi-VN zh-TW';

/** Files in an order that is fixed but unrelated to their folder, so that a budget takes a fair sample. */
function* filesOf(folder: string, pattern: RegExp): Generator<string> {
  const paths = readdirSync(cachePath(folder), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => `${entry.parentPath}/${entry.name}`)
    .filter((path) => pattern.test(path));
  const byDigest = new Map(paths.map((path) => [hash('sha256', path.slice(cachePath().length)), path]));
  for (const [, path] of [...byDigest].sort()) {
    const bytes = readFileSync(path);
    const text = (path.endsWith('.gz') ? gunzipSync(bytes) : bytes).toString();
    if (!text.includes('\ufffd')) yield text;
  }
}

type Reader = (file: string) => string[];

const sections: Reader = (file) => file.split(/^(?=#{1,3} )/m);
const lines: Reader = (file) => file.match(/(?:.*\n){1,25}/g)?.slice(0, 12) ?? [];
const fenced: Reader = (file) => lines(file).map((code) => `\`\`\`\n${code}\`\`\`\n`);
// eslint-disable-next-line no-control-regex -- some fortunes carry terminal colours
const fortunes: Reader = (file) => file.replace(/\x1b\[[\d;]*m/g, '').split(/^%\n/m);
const manual: Reader = (file) => file.replace(/\\f[BIRP]|\\[&,/]|^\.\\".*\n/gm, '').split(/^\.[A-Z]+ ?/m);
const paragraphs: Reader = (file) =>
  [...file.matchAll(/<(?:p|div class="para")>(.*?)<\/(?:p|div)>/gs)].map(([, html = '']) => {
    const text = html.replace(/<\/?code[^>]*>/g, '`').replace(/<[^>]*>|&\w+;/g, '');
    return `${text.replace(/\s+/g, ' ').trim()}\n\n`;
  });
/** Translations leave many paragraphs in English. */
const translated: Reader = (file) => paragraphs(file).filter((text) => !/ (the|and|you|with) /.test(text));
const tools: Reader = (file) =>
  (JSON.parse(file) as { name: string; description?: string; inputSchema: object }[]).map((tool) =>
    toolForm({ ...tool, name: `mcp__server__${tool.name}`, input_schema: tool.inputSchema }),
  );

function take(folder: string, pattern: RegExp, read: Reader, budgetChars: number): string[] {
  const texts = new Set<string>();
  let chars = 0;
  for (const file of filesOf(folder, pattern)) {
    for (const text of read(file)) {
      if (!texts.has(text) && text.trim()) chars += text.length;
      if (text.trim()) texts.add(text);
    }
    if (chars >= budgetChars) break;
  }
  return [...texts];
}

const source = (name: string, weight: number, ...texts: string[][]): Source => ({
  name,
  weight,
  texts: texts.flat(),
});
const markdown = (name: string, budgetChars: number) => take(`texts/${name}`, /\.md$/, sections, budgetChars);
const handbook = (language: string, budgetChars: number) =>
  take(
    `texts/debian-handbook/usr/share/doc/debian-handbook/html/${language}`,
    /\.html$/,
    translated,
    budgetChars,
  );
const guide = (name: string) => take(`texts/${name}`, /\.html$/, translated, MB);
const sayings = (language: string) =>
  take(`texts/fortunes-${language}`, /games\/fortunes\/[^.]*(\.\d\d)?$/, fortunes, MB / 2);

export function fittingSources(): Source[] {
  const instructions = [
    'cc-sdd',
    'ccg-workflow',
    'claude-code-templates',
    'claude-flow',
    'specweave',
  ].flatMap((name) => markdown(name, 1.5 * MB));
  const servers = new RegExp(`^(?!.*tools/.*(${HELD_OUT_SERVERS.source}))`);
  return [
    source('MCP tools', 2, take('tools', servers, tools, Infinity)),
    source('agents and skills', 1, instructions),
    source(
      'the same, as descriptions',
      1,
      instructions.filter((_, index) => index % 3 === 0).map(descriptionForm),
    ),
    source(
      'READMEs and manuals',
      1,
      take('servers/node_modules', /readme\.md$/i, sections, 2.5 * MB),
      markdown('mastra-mcp-docs-server', 2 * MB),
    ),
    source(
      'English',
      1,
      take('texts/python3.11-doc', /\.rst\.txt$/, lines, 1.5 * MB),
      take('texts/debian-handbook', /en-US\/.*\.html$/, paragraphs, MB),
    ),
    source(
      'code',
      1,
      take(
        'servers/node_modules',
        /\.(ts|js|ya?ml|sh|css)$/,
        (file) => lines(file).filter((text) => text.length < 4000),
        2 * MB,
      ),
      take('texts/golang-1.19-src', /\.go$/, lines, MB),
      take('texts/libpython3.11-stdlib', /\.py$/, lines, MB),
      take('texts/linux-libc-dev', /\.h$/, lines, MB / 4),
    ),
    source('German', 1, handbook('de-DE', MB / 2), guide('debian-reference-de'), sayings('de')),
    source(
      'Russian and Ukrainian',
      1,
      handbook('ru-RU', MB),
      sayings('ru'),
      ...['ru', 'uk'].map((language) => take(`texts/manpages-${language}`, /man\d\/.*\.gz$/, manual, MB / 2)),
    ),
    source('Chinese', 1, handbook('zh-CN', MB), guide('debian-reference-zh-cn'), sayings('zh')),
    source('Japanese', 1, handbook('ja-JP', MB), guide('debian-reference-ja')),
    source('other languages', 1, ...OTHER_LANGUAGES.split(' ').map((language) => handbook(language, MB / 5))),
  ];
}

/** Whole packages that the fit never sees. */
export const heldOutSources = (): Source[] => [
  source('MCP tools', 0, take('tools', HELD_OUT_SERVERS, tools, Infinity)),
  source('Skills', 0, markdown('elizaos-skills', MB)),
  source(
    'Fenced code',
    0,
    take('texts/librust-tokio-dev', /\.rs$/, fenced, MB / 5),
    take('texts/ruby-rack', /\.rb$/, fenced, MB / 5),
  ),
  source('German', 0, guide('maint-guide-de')),
  source('Russian', 0, guide('maint-guide-ru')),
  source('Chinese', 0, guide('maint-guide-zh-cn')),
  source('Japanese', 0, guide('maint-guide-ja')),
];
