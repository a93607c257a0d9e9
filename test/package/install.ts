import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { scratch } from '../support/scratch.js';

const CHECKOUT = fileURLToPath(new URL('../..', import.meta.url));
const CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'bootgauge-tools');

/** `npm run` puts the checkout's tools on the PATH. A user has none of them. */
const USERS_PATH = process.env.PATH.split(delimiter)
  .filter((folder) => !folder.includes('node_modules'))
  .join(delimiter);

export const run = (command, args, { cwd, PATH = USERS_PATH } = {}) =>
  promisify(execFile)(command, args, { cwd, env: { ...process.env, PATH }, maxBuffer: 2 ** 26 });

/** A PATH on which `node` is this release. npm has it as the package `node`. */
export async function pathWithNode(version) {
  const folder = join(CACHE, `node-${version}`);
  const bin = join(folder, 'node_modules', 'node', 'bin');
  const PATH = bin + delimiter + USERS_PATH;
  const found = () => run('node', ['--version'], { PATH }).then(({ stdout }) => stdout.trim(), String);
  if ((await found()) !== `v${version}`) {
    mkdirSync(folder, { recursive: true });
    await run('npm', ['install', '--prefix', folder, `node@${version}`], { cwd: folder });
  }
  if ((await found()) !== `v${version}`) throw new Error(`Node ${version} did not install in ${folder}`);
  return PATH;
}

/** A new repository with the checkout's files as they are now, committed or not, and nothing built. */
export async function copyRepository() {
  const cwd = scratch();
  const list = ['ls-files', '-z', '--cached', '--others', '--exclude-standard'];
  const files = (await run('git', list, { cwd: CHECKOUT })).stdout.split('\0').filter(Boolean);
  for (const file of files.filter((name) => existsSync(join(CHECKOUT, name)))) {
    cpSync(join(CHECKOUT, file), join(cwd, file));
  }
  const settings = ['user.name=test', 'user.email=test@localhost', 'commit.gpgsign=false'];
  for (const args of [['init'], ['add', '--all'], ['commit', '--message', 'Copy']]) {
    await run('git', [...settings.flatMap((setting) => ['-c', setting]), ...args], { cwd });
  }
  return cwd;
}

/** `npm pack` in such a copy, so that nothing stale in the checkout's dist/ can help. */
export async function pack(repository) {
  symlinkSync(join(CHECKOUT, 'node_modules'), join(repository, 'node_modules'), 'junction');
  const folder = scratch();
  const { stdout } = await run('npm', ['pack', '--json', '--pack-destination', folder], { cwd: repository });
  const [{ filename, files }] = Object.values(JSON.parse(stdout));
  const pathsOf = (some) => some.map(({ path }) => path);
  return {
    path: join(folder, filename),
    files: pathsOf(files),
    empty: pathsOf(files.filter(({ size }) => size === 0)),
  };
}

/**
 * Installs as the README says, and gives the command and what npm warned of. A git URL is packed first: under
 * `--global`, the install that npm nests to build it is global too, and wrecks the target.
 */
export async function install(spec, PATH) {
  const prefix = scratch();
  const options = { cwd: scratch(), PATH };
  const packed =
    spec.startsWith('git+') && (await run('npm', ['pack', '--silent', '--prefer-offline', spec], options));
  const tarball = packed ? `./${packed.stdout.trim()}` : spec;
  const { stderr } = await run(
    'npm',
    ['install', '--global', '--prefix', prefix, '--prefer-offline', tarball],
    options,
  );
  return {
    bin: join(prefix, 'bin', 'bootgauge'),
    // npm lists each install script that the user has not approved. The SDK's protobufjs has one.
    warnings: stderr.match(/^npm warn (?!install-scripts).*/gim) ?? [],
  };
}
