import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '../../support/scratch.js';
import { until } from '../../support/until.js';
import { startServer } from '../../support/upstream.js';
import { toolPath } from './tools.js';

const running = new Set();
process.once('exit', () => running.forEach((child) => child.kill('SIGKILL')));

/** A free loopback address for each name. All are held at once, so that they differ. */
export async function freeAddresses(names) {
  const servers = await Promise.all(names.map(() => startServer(() => {})));
  await Promise.all(servers.map((server) => server.close()));
  return Object.fromEntries(names.map((name, index) => [name, new URL(servers[index].url).host]));
}

/** Starts a built tool, and waits until `readyUrl` answers. Gives a function that stops it. */
export async function startTool(name, args, readyUrl) {
  const child = spawn(toolPath(name), args, { env: {}, stdio: ['ignore', 'ignore', 'pipe'] });
  running.add(child);
  let log = '';
  child.stderr.on('data', (text) => (log += text));
  const exited = once(child, 'close');
  await until(async () => child.exitCode !== null || (await fetch(readyUrl)).ok, 120_000);
  if (child.exitCode !== null) throw new Error(`${name} did not start:\n${log}`);
  return () => (child.kill('SIGKILL'), exited);
}

export const replaced = (text, replacements) =>
  Object.entries(replacements).reduce((result, [from, to]) => result.replaceAll(from, to), text);

/**
 * A compose service outside its container: a scratch folder for each of its volumes, and its command.
 * Only addresses and the volumes' paths are changed in them, and what `edit` changes.
 */
export function unpack(service, addresses, edit = (text) => text) {
  const folders = Object.fromEntries(service.volumes.map(({ target }) => [target, scratch()]));
  const mounts = service.volumes.filter(({ type }) => type === 'bind');
  for (const { source, target } of mounts) {
    // A developer's own webhook must never get a test's alerts.
    cpSync(source, folders[target], { recursive: true, filter: (path) => !path.endsWith('-url') });
    for (const name of readdirSync(folders[target], { recursive: true }).filter((name) =>
      name.endsWith('.yaml'),
    )) {
      const file = join(folders[target], name);
      writeFileSync(
        file,
        replaced(edit(readFileSync(file, 'utf8')), { ...addresses, [`${target}/`]: `${folders[target]}/` }),
      );
    }
  }
  const paths = Object.fromEntries(
    Object.entries(folders).map(([target, folder]) => [`=${target}`, `=${folder}`]),
  );
  return { folders, args: service.command.map((arg) => replaced(arg, paths)) };
}
