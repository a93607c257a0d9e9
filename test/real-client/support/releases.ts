import { homedir } from 'node:os';
import { join } from 'node:path';

const CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'bootgauge-tools', 'claude-code');

/** CLAUDE_RELEASES, with commas between, tries others than the pinned ones. */
const releases = (pinned) =>
  (process.env.CLAUDE_RELEASES?.split(',') ?? pinned).map((version) => {
    const folder = join(CACHE, version);
    return { version, folder, binFolder: join(folder, 'bin'), command: join(folder, 'bin', 'claude') };
  });

/** The layout of a request differs from each to the next. */
export const RELEASES = releases(['2.1.131', '2.1.200', '2.1.353']);

/** Their transcripts keep listings, snapshots and whole requests. */
export const TRANSCRIPT_RELEASES = releases(['2.1.240', '2.1.282', '2.1.353']);
