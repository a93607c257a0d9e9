import { count, plural } from '../../base/numbers.js';
import type { TrimOutcome } from '../../model/trim.js';
import type { EscapeName } from './cause.js';

const NAMES_SHOWN = 3;

function listOf(names: string[], escape: EscapeName): string {
  const more = names.length > NAMES_SHOWN ? ` and ${count(names.length - NAMES_SHOWN)} more` : '';
  return (
    names
      .slice(0, NAMES_SHOWN)
      .map((name) => escape(name))
      .join(', ') + more
  );
}

/** What a trim saves in real boots, and whether a later release works against it, as sentences. */
export function outcomeLines(outcome: TrimOutcome, escape: EscapeName = String): string[] {
  const { day, project, promised_tokens, restored, realised_tokens, backfire } = outcome;
  const subject = `The trim of ${day} in ${escape(project)}`;
  const proviso = restored.length > 0 ? `, before you restored ${listOf(restored, escape)}` : '';
  const promise = `${count(promised_tokens)} were promised${proviso}`;
  if (realised_tokens === null) return [`${subject} has no real boots to compare yet; ${promise}.`];
  const effect =
    realised_tokens < 0
      ? `adds ${plural(-realised_tokens, 'token')} to a boot`
      : `realised a saving of ${plural(realised_tokens, 'token')} a boot`;
  const saving = `${subject} ${effect}; ${promise}.`;
  if (!backfire) return [saving];
  const { client_version, returned, swollen, tokens } = backfire;
  const signs = [
    ...(returned.length > 0 ? [`loads ${listOf(returned, escape)} again`] : []),
    ...(swollen.length > 0 ? [`has much more text in ${listOf(swollen, escape)}`] : []),
  ];
  return [
    saving,
    `It seems to backfire on Claude Code ${escape(client_version)}, which ${signs.join(' and ')}: ` +
      `${plural(tokens, 'token')}. "bootgauge trim" measures it, and "bootgauge trim --undo" takes it back.`,
  ];
}
