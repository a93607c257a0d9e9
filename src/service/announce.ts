import type { Log } from '../base/log.js';
import type { Trouble } from '../base/trouble.js';
import { VERSION } from '../base/version.js';
import type { Config } from '../config/schema.js';
import type { Boot } from '../model/boot.js';
import { diffBoots } from '../model/diff/diff.js';
import { diffSummary } from '../outputs/report/diff.js';
import { bootSummary } from '../outputs/report/summary.js';

/** Says how large a boot is, what is largest in it, and what changed since the profile's last one. */
export function logBoot(log: Log, boot: Boot, previous: Boot | undefined, isRetry: boolean): void {
  const change = previous && diffSummary(diffBoots(previous, boot));
  const { id, profile, client_version, cal_source, boot_tokens, estimated_boot_tokens } = boot;
  log.info(change ? `${bootSummary(boot)}\n  ${change}` : bootSummary(boot), {
    event: isRetry ? 'retry' : 'boot',
    id,
    ...profile,
    client_version,
    cal_source,
    boot_tokens,
    estimated_boot_tokens,
    change,
  });
}

/** Tells the user what to run, and where to look. */
export function logStart(
  log: Log,
  { proxyUrl, webUrl }: { proxyUrl: string; webUrl?: string },
  config: Config,
): void {
  const token = config.proxyToken === null ? '' : 'ANTHROPIC_CUSTOM_HEADERS="x-bootgauge-token: <token>" ';
  // The rest of the URL may hold a password or a key.
  const { origin } = new URL(config.upstream);
  const lines = [
    `bootgauge ${VERSION} forwards ${proxyUrl} to ${origin}. Start Claude Code with:`,
    '',
    `  ANTHROPIC_BASE_URL=${proxyUrl} ENABLE_TOOL_SEARCH=true ${token}claude`,
    '',
    ...(webUrl ? [`Page     ${webUrl}/`, `Metrics  ${webUrl}/metrics`, ''] : []),
  ];
  log.info(lines.join('\n'), { event: 'start', version: VERSION, proxy_url: proxyUrl, web_url: webUrl });
}

const QUIET_MS = 60_000;

/** Logs each kind of trouble once a minute at most. Its counter has every one. */
export function createTroubleLog(log: Log, now = Date.now): (trouble: Trouble) => void {
  const kinds = new Map<string, { loggedMs: number; unlogged: number }>();
  return ({ type, reason, message }) => {
    const last = kinds.get(`${type} ${reason}`);
    if (last && now() - last.loggedMs < QUIET_MS) {
      last.unlogged += 1;
      return;
    }
    kinds.set(`${type} ${reason}`, { loggedMs: now(), unlogged: 0 });
    const more = last?.unlogged ? ` (and ${last.unlogged} more of this kind since the last line)` : '';
    if (type === 'drop') log.warn(`a request was not analysed: ${message}${more}`, { event: type, reason });
    else log.error(message + more, { event: type, reason });
  };
}
