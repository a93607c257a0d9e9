import { count } from '../../base/numbers.js';
import { printable } from '../../base/text.js';
import { isSizeUnknown, type Boot, type Fidelity, type Source } from '../../model/boot.js';
import { serverTitle } from '../../model/names.js';
import { clientNameOf, MAIN_AGENT, UNKNOWN } from '../../model/profile.js';

/** `19,790 tokens`, or `about 19,650 tokens (estimate)`. */
export function bootSize(boot: Boot): string {
  if (isSizeUnknown(boot) && boot.estimated_boot_tokens === 0) return 'cannot tell its size';
  if (isSizeUnknown(boot))
    return `at least ${count(boot.estimated_boot_tokens)} tokens (cannot tell the rest)`;
  if (boot.boot_tokens === null) return `about ${count(boot.estimated_boot_tokens)} tokens (estimate)`;
  return `${boot.unrecorded_conversation ? 'about ' : ''}${count(boot.boot_tokens)} tokens`;
}

/** What tells this boot from others, less what is not known. The names in it are not yet escaped. */
export function bootIdentity({ profile, client_version }: Boot): string[] {
  const known = (value: string, prefix = '') => (value === UNKNOWN || value === '' ? [] : [prefix + value]);
  return [
    ...known(profile.project),
    ...(profile.agent === MAIN_AGENT ? [] : known(profile.agent, 'agent ')),
    ...known(profile.model),
    ...known(client_version, `${clientNameOf(profile)} `),
    ...known(profile.entrypoint),
  ];
}

const TOKENIZER_NOTES = {
  model: () => [],
  usage: (name: string) => [`The model is not known; the ${name} tokenizer fits its usage best.`],
  assumed: (name: string) => [`The model is not known; the ${name} tokenizer is assumed.`],
};

const SOURCES: Record<Source, string> = {
  proxy: 'the proxy',
  transcript: 'a transcript',
  bodies: "the client's raw bodies",
  file: 'the request itself',
};

const FIDELITIES: Record<Fidelity, string> = {
  exact: 'exact',
  rebuilt: "rebuilt from its snapshots, with every component but not all of the client's wrappers",
  partial: 'partial, so only the total is known, and any lists (such as of skills) that the transcript has',
};

/** Names the MCP servers that are missing from a boot. `escape` writes a user's name for something. */
export function unconnectedNote({ pending_servers = [] }: Boot, escape = printable): string | undefined {
  const servers = pending_servers.map((server) => escape(serverTitle(server))).join(', ');
  return servers
    ? `MCP servers that had not connected, and whose tools are not counted: ${servers}.`
    : undefined;
}

function calibrationNote(boot: Boot): string {
  const { claude_total, boot_tokens, late_listing_tokens = 0 } = boot;
  // The server's count of the boot did not include the listings that came later.
  const serverTotal = (claude_total ?? 0) - late_listing_tokens;
  if (claude_total !== null && boot.unrecorded_conversation) {
    const outcome =
      boot_tokens === null
        ? "the boot's share cannot be told"
        : "the size is taken from the session's earlier boot";
    return `The server's ${count(serverTotal)} input tokens include conversation that is not recorded, so ${outcome}.`;
  }
  if (claude_total === null || boot_tokens === null)
    return 'Not calibrated: there is no usage from the server. Claude tokens are estimates; Qwen3 counts are exact.';
  return (
    `Calibrated (${boot.calibration}) to the server's ${count(serverTotal)} input tokens, ` +
    `of which the conversation is ${count(claude_total - boot_tokens)}.`
  );
}

/** How far the figures can be trusted, as sentences. */
export function bootNotes(boot: Boot, escape = printable): string[] {
  const { late_listing_tokens, unrecognised_tokens } = boot;
  const unconnected = unconnectedNote(boot, escape);
  return [
    `From ${SOURCES[boot.source]}: ${FIDELITIES[boot.fidelity]}.`,
    ...(unconnected ? [unconnected] : []),
    calibrationNote(boot),
    ...(late_listing_tokens
      ? [
          `The totals include ${count(late_listing_tokens)} tokens of listings that came with a later request.`,
        ]
      : []),
    ...TOKENIZER_NOTES[boot.tokenizer_source](boot.tokenizer),
    ...(unrecognised_tokens > 0
      ? [`No recogniser knows ${count(unrecognised_tokens)} Qwen3 tokens of the client's text.`]
      : []),
  ];
}
