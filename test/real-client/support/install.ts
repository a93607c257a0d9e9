import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { RELEASES } from './releases.js';

/** Later releases have a binary in a package for each platform; earlier ones are a script. */
function programIn(folder) {
  const scope = join(folder, 'node_modules', '@anthropic-ai');
  const binaries = readdirSync(scope)
    .sort()
    .map((name) => join(scope, name, 'claude'));
  return [...binaries, join(scope, 'claude-code', 'cli.js')].find((path) => existsSync(path));
}

/** Installs what the tool cache lacks. The link is made last, so an install that was cut off is done again. */
export function mochaGlobalSetup() {
  for (const { version, folder, binFolder, command } of RELEASES) {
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
