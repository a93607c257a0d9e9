import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { decodeText } from '../../base/decode.js';
import { DEFAULT_MAX_NESTING, fieldsOf, parseJson, stringOf } from '../../base/json.js';
import type { Inventory } from '../../client/inventory.js';
import type { ClientEnvironment } from '../../client/environment.js';
import { ancestorsOf } from '../../client/files.js';
import { configFolderOf } from '../../client/folders.js';
import { extensionKey } from '../../model/extension.js';

type Plugin = Inventory['plugins'][number];

const MAX_DEPTH = 6;
const MAX_FILE_BYTES = 1_000_000;

/** Empty for a file that is missing, unreadable or huge. */
function textOf(path: string): string {
  try {
    const file = statSync(path);
    return file.isFile() && file.size <= MAX_FILE_BYTES ? decodeText(readFileSync(path)) : '';
  } catch {
    return '';
  }
}

const jsonOf = (path: string) => fieldsOf(parseJson(textOf(path), DEFAULT_MAX_NESTING));

/** The Markdown files at or under a path, through links too. */
function markdownUnder(path: string, depth = MAX_DEPTH): string[] {
  if (path.endsWith('.md')) return [path];
  try {
    const names = depth > 0 ? readdirSync(path).filter((name) => !/^(\.|node_modules$)/.test(name)) : [];
    return names.flatMap((name) => markdownUnder(join(path, name), depth - 1));
  } catch {
    return [];
  }
}

/** A plugin's manifest, over its entry in its marketplace, which may declare the same things. */
function manifestOf({ name, id, path = '' }: Plugin, place: ClientEnvironment): Record<string, unknown> {
  const known = jsonOf(join(configFolderOf(place.env), 'plugins', 'known_marketplaces.json'));
  const market = stringOf(fieldsOf(known[id?.split('@').at(-1) ?? '']).installLocation);
  const listed = market && jsonOf(join(market, '.claude-plugin', 'marketplace.json')).plugins;
  const entry = (Array.isArray(listed) ? listed : []).map(fieldsOf).find((one) => one.name === name);
  return { ...entry, ...jsonOf(join(path, '.claude-plugin', 'plugin.json')) };
}

const pathsIn = (declared: unknown, root: string) =>
  [declared].flat().flatMap((path) => (typeof path === 'string' ? resolve(root, path) : []));

/** The parts of a plugin that work with no call, each with its key in the manifest and its usual place. */
const UNCALLED_PARTS = [
  ['hooks', 'hooks', 'hooks/hooks.json'],
  ['a language server', 'lspServers', '.lsp.json'],
  ['an output style', 'outputStyles', 'output-styles'],
  ['monitors', 'monitors', 'monitors'],
  ['programs', 'bin', 'bin'],
  ['settings', 'settings', 'settings.json'],
] as const;

/** `hooks`, say: a part of the plugin whose use no history shows. */
export function uncalledPartOf(plugin: Plugin, place: ClientEnvironment): string | undefined {
  const manifest = manifestOf(plugin, place);
  const has = (file: string) => plugin.path !== undefined && existsSync(join(plugin.path, file));
  return UNCALLED_PARTS.find(([, key, file]) => key in manifest || has(file))?.[0];
}

/** The names of the plugins without which the client does not load this one. */
export function dependenciesOf(plugin: Plugin, place: ClientEnvironment): string[] {
  const { dependencies } = manifestOf(plugin, place);
  return (Array.isArray(dependencies) ? dependencies : []).flatMap(
    (one) => (stringOf(one) ?? stringOf(fieldsOf(one).name))?.replace(/@.*/, '') ?? [],
  );
}

/** A plugin's hooks, as the text that defines them. */
export function hookTextOf(plugin: Plugin, place: ClientEnvironment): string {
  const { hooks } = manifestOf(plugin, place);
  const files = plugin.path === undefined ? [] : pathsIn(['hooks/hooks.json', hooks].flat(), plugin.path);
  return [JSON.stringify(hooks ?? ''), ...files.map(textOf)].join('\n');
}

/** A skill, command or agent on disk. */
interface Definition {
  kind: 'skill' | 'agent';
  /** With no prefix: by its file or folder, and by its front matter. */
  names: string[];
  files: string[];
}

function definitionsIn(root: string, manifest: Record<string, unknown> = {}): Definition[] {
  return (['skills', 'commands', 'agents'] as const).flatMap((folder) => {
    const files = pathsIn([folder, manifest[folder]].flat(), root).flatMap((path) => markdownUnder(path));
    return files.flatMap((file): Definition[] => {
      const isSkill = basename(file) === 'SKILL.md';
      if (folder === 'skills' && !isSkill) return [];
      const declared = /^name:[ \t]*["']?(.*?)["']?[ \t]*$/m.exec(textOf(file))?.[1];
      return [
        {
          kind: folder === 'agents' ? 'agent' : 'skill',
          names: [isSkill ? basename(dirname(file)) : basename(file, '.md'), declared ?? ''],
          files: isSkill ? files.filter((other) => other.startsWith(join(dirname(file), '/'))) : [file],
        },
      ];
    });
  });
}

/** Gives the texts of a skill or agent, by its key. All files of that name count, wherever they are. */
export function definitionReader(
  place: ClientEnvironment,
  { plugins }: Inventory,
): (key: string) => string[] {
  const roots = new Set([
    ...ancestorsOf(place.cwd).map((dir) => join(dir, '.claude')),
    configFolderOf(place.env),
  ]);
  const definitions = [
    ...[...roots].flatMap((root) => definitionsIn(root)),
    ...plugins.flatMap((plugin) =>
      plugin.path ? definitionsIn(plugin.path, manifestOf(plugin, place)) : [],
    ),
  ];
  return (key) => {
    const unprefixed = key.replace(/ .*:/, ' ');
    return definitions
      .filter(({ kind, names }) =>
        names.some((name) => [key, unprefixed].includes(extensionKey({ kind, name }))),
      )
      .flatMap(({ files }) => files.map(textOf));
  };
}
