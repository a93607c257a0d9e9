import { join } from 'node:path';
import { fieldsOf } from '../base/json.js';
import type { ClientEnvironment } from './environment.js';
import { ancestorsOf, readFileFields } from './files.js';
import type { Inventory, LoadedPlugin } from './inventory.js';
import { manifestOf } from './plugins.js';
import type { Setup } from './setup.js';

/** The MCP servers that files define for a folder, by the names that the client would report after a start. */
export function configuredServers(
  environment: ClientEnvironment,
  { layers }: Setup,
  plugins: LoadedPlugin[],
): Inventory['servers'] {
  const serversIn = (settings: unknown, source: string, prefix = '') =>
    Object.keys(fieldsOf(fieldsOf(settings).mcpServers)).map((name) => ({
      name: prefix + name,
      status: 'configured',
      source,
    }));
  const mcpFileIn = (folder: string) => readFileFields(join(folder, '.mcp.json'));
  const state = layers.find(({ layer }) => layer === 'global')?.settings ?? {};
  const ofPlugins = plugins.flatMap((plugin) => {
    const files = [manifestOf(plugin, environment), plugin.path && mcpFileIn(plugin.path)];
    return files.flatMap((file) => serversIn(file, 'plugin', `plugin:${plugin.name}:`));
  });
  // Of two servers with one name, the client starts the first in this order.
  return [
    ...serversIn(fieldsOf(state.projects)[environment.cwd.replaceAll('\\', '/')], 'local'),
    ...ancestorsOf(environment.cwd).flatMap((folder) => serversIn(mcpFileIn(folder), 'project')),
    ...serversIn(state, 'user'),
    ...ofPlugins,
  ];
}
