import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { RELEASES, TRANSCRIPT_RELEASES } from './releases.js';

/** Later releases have a binary in a package for each platform; earlier ones are a script. */
function programIn(folder) {
  const scope = join(folder, 'node_modules', '@anthropic-ai');
  const binaries = readdirSync(scope)
    .sort()
    .map((name) => join(scope, name, 'claude'));
  return [...binaries, join(scope, 'claude-code', 'cli.js')].find((path) => existsSync(path));
}

/** The interactive client runs in tmux. */
function installTmux() {
  if (spawnSync('tmux', ['-V']).status === 0) return;
  if (process.getuid?.() !== 0) throw new Error('tmux is missing; install it to test the interactive client');
  const options = { stdio: 'inherit', env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' } };
  execFileSync('apt-get', ['update', '-qq'], options);
  execFileSync('apt-get', ['install', '-qqy', '--no-install-recommends', 'tmux'], options);
}

/** Installs what the tool cache lacks. The link is made last, so an install that was cut off is done again. */
export function mochaGlobalSetup() {
  installTmux();
  for (const { version, folder, binFolder, command } of [...RELEASES, ...TRANSCRIPT_RELEASES]) {
    if (existsSync(command)) continue;
    console.log(`Installing Claude Code ${version} in ${folder}`);
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(binFolder, { recursive: true });
    const flags = ['--prefix', folder, '--ignore-scripts', '--no-audit', '--no-fund'];
    execFileSync('npm', ['install', ...flags, `@anthropic-ai/claude-code@${version}`], {
      cwd: folder,
      stdio: 'inherit',
    });
    symlinkSync(programIn(folder), command);
  }
}
