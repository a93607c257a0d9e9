import { resolve } from 'node:path';
import type { Log } from '../base/log.js';
import type { Trouble } from '../base/trouble.js';
import { VERSION } from '../base/version.js';
import { BASE_URL_NAMES } from '../client/providers.js';
import type { Config } from '../config/schema.js';
import type { BootObservation } from '../model/observation.js';
import { bootSummary } from '../outputs/report/summary.js';
import { upstreamsOf } from '../sources/proxy/upstreams.js';
import { followedPaths } from './transcripts.js';

// What the service says in its log: how to start, each boot, and each trouble.

/** Says how large a boot is, what is largest in it, and what changed since the profile's last one. */
export function logBoot(
  log: Log,
  { boot, retry, revised }: BootObservation,
  change: string | undefined,
): void {
  const { id, profile, client_version, cal_source, boot_tokens, estimated_boot_tokens } = boot;
  const lines = [bootSummary(boot), change, revised && 'Revised: more of this boot came with a later turn.'];
  log.info(lines.filter(Boolean).join('\n  '), {
    event: retry ? 'retry' : 'boot',
    revised,
    id,
    ...profile,
    client_version,
    cal_source,
    boot_tokens,
    estimated_boot_tokens,
    change,
  });
}

const quoted = (word: string) => (/^[\w./:@%+=-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`);

function proxySteps(proxyUrl: string, config: Config): string[] {
  const token = config.proxyToken === null ? '' : 'ANTHROPIC_CUSTOM_HEADERS="x-bootgauge-token: <token>" ';
  const steps = upstreamsOf(config).flatMap(({ url, provider }) => {
    // Only the origin is shown, because the whole URL may hold a password or a key.
    const { origin } = new URL(url);
    return provider
      ? [
          `It forwards ${proxyUrl}/${provider} to ${origin}. For that:`,
          `  CLAUDE_CODE_USE_${provider.toUpperCase()}=1 ${BASE_URL_NAMES[provider]}=${proxyUrl}/${provider} ${token}claude`,
        ]
      : [
          `bootgauge ${VERSION} forwards ${proxyUrl} to ${origin}. Start Claude Code with:`,
          `  ANTHROPIC_BASE_URL=${proxyUrl} ENABLE_TOOL_SEARCH=true ${token}claude`,
        ];
  });
  return [
    ...steps,
    "A base URL turns off your organisation's server-managed settings. serve --transcripts needs none.",
  ];
}

const transcriptSteps = (dirs: string[]): string[] => [
  `bootgauge ${VERSION} follows the transcripts in ${dirs.join(' and ')}. Start Claude Code as you always do.`,
];

function watchSteps(dir: string): string[] {
  return [
    `bootgauge ${VERSION} follows ${dir}. Start Claude Code with:`,
    `  OTEL_LOG_RAW_API_BODIES=${quoted(`file:${dir}`)} claude`,
  ];
}

/** Tells the user what to run, and where to look. Whoever follows files has chosen not to use the proxy. */
export function logStart(
  log: Log,
  { proxyUrl, webUrl }: { proxyUrl: string; webUrl?: string },
  config: Config,
): void {
  const fileSteps = [
    ...(config.transcripts === false ? [] : transcriptSteps(followedPaths(config))),
    ...(config.watch === null ? [] : watchSteps(resolve(config.watch))),
  ];
  const paragraphs = [
    ...(fileSteps.length > 0 ? fileSteps : proxySteps(proxyUrl, config)),
    ...(webUrl ? [`Page     ${webUrl}/\nMetrics  ${webUrl}/metrics`] : []),
  ];
  log.info(`${paragraphs.join('\n\n')}\n`, {
    event: 'start',
    version: VERSION,
    proxy_url: proxyUrl,
    web_url: webUrl,
  });
}

const QUIET_MS = 60_000;

/** Logs each kind of trouble once a minute at most. The metrics still count every one. */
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
