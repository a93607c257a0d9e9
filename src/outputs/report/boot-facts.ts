import { count } from '../../base/numbers.js';
import type { Boot } from '../../model/boot.js';
import { MAIN_AGENT, UNKNOWN } from '../../model/profile.js';

/** `19,790 tokens`, or `about 19,650 tokens (estimate)`. */
export const bootSize = (boot: Boot): string =>
  boot.boot_tokens === null
    ? `about ${count(boot.estimated_boot_tokens)} tokens (estimate)`
    : `${count(boot.boot_tokens)} tokens`;

/** What tells this boot from others, less what is not known. The names in it are not yet made safe. */
export function bootIdentity({ profile, client_version }: Boot): string[] {
  const known = (value: string, prefix = '') => (value === UNKNOWN || value === '' ? [] : [prefix + value]);
  return [
    ...known(profile.project),
    ...(profile.agent === MAIN_AGENT ? [] : known(profile.agent, 'agent ')),
    ...known(profile.model),
    ...known(client_version, 'Claude Code '),
    ...known(profile.entrypoint),
  ];
}

const TOKENIZER_NOTES = {
  model: () => [],
  usage: (name: string) => [`The model is not known; the ${name} tokenizer fits its usage best.`],
  assumed: (name: string) => [`The model is not known; the ${name} tokenizer is assumed.`],
};

/** How far the figures can be trusted, as sentences. */
export function bootNotes(boot: Boot): string[] {
  const { claude_total, boot_tokens, unrecognised_tokens } = boot;
  return [
    claude_total === null || boot_tokens === null
      ? 'Not calibrated: there is no usage from the server. Claude tokens are estimates; Qwen3 counts are exact.'
      : `Calibrated (${boot.calibration}) to the server's ${count(claude_total)} input tokens, ` +
        `of which the conversation is ${count(claude_total - boot_tokens)}.`,
    ...TOKENIZER_NOTES[boot.tokenizer_source](boot.tokenizer),
    ...(unrecognised_tokens > 0
      ? [`No recogniser knows ${count(unrecognised_tokens)} Qwen3 tokens of the client's text.`]
      : []),
  ];
}
