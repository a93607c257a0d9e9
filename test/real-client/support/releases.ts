import { homedir } from 'node:os';
import { join } from 'node:path';

/** The layouts differ from each to the next. CLAUDE_RELEASES, with commas between, tries others. */
const VERSIONS = process.env.CLAUDE_RELEASES?.split(',') ?? ['2.1.131', '2.1.200', '2.1.353'];

const CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'bootgauge-tools', 'claude-code');

export const RELEASES = VERSIONS.map((version) => {
  const folder = join(CACHE, version);
  return { version, folder, binFolder: join(folder, 'bin'), command: join(folder, 'bin', 'claude') };
});
