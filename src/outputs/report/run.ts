import { plural } from '../../base/numbers.js';
import { printable } from '../../base/text.js';
import { MAIN_AGENT } from '../../model/profile.js';
import type { RelayedBoot } from '../../model/run.js';
import { bootSummary } from './summary.js';

/** What `run` prints once the client has left: the main agent's first boot. Undefined if there was no boot. */
export function renderRun(boots: RelayedBoot[]): string | undefined {
  const first = boots.find(({ boot }) => boot.profile.agent === MAIN_AGENT) ?? boots[0];
  if (!first) return undefined;
  const { boot, change } = first;
  const others = boots.length > 1 ? `; ${plural(boots.length - 1, 'later boot')}: bootgauge list` : '';
  const lines = [
    bootSummary(boot),
    printable(change ?? 'The first boot of this profile.'),
    `All of it: bootgauge show ${boot.id}${others}`,
  ];
  return `\n${lines.join('\n')}\n`;
}
