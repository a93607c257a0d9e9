import { count } from '../../base/numbers.js';
import { printable } from '../../base/text.js';
import type { RefusalNotice, SessionStatus } from '../../history/store/status-file.js';
import type { TurnMiss } from '../../model/turn.js';
import { causePhrase } from './cause.js';
import { missPhrase } from './miss-words.js';

const MAX_NAME_LENGTH = 32;

function short(name: string): string {
  const characters = Array.from(name);
  return characters.length > MAX_NAME_LENGTH ? `…${characters.slice(1 - MAX_NAME_LENGTH).join('')}` : name;
}

function bootParts({ tokens, isEstimate, causes }: NonNullable<SessionStatus['boot']>): string[] {
  const size = `boot ${isEstimate ? '~' : ''}${count(tokens)}`;
  const [largest, ...others] = causes;
  if (!largest) return [size];
  const change = causes.reduce((total, cause) => total + cause.delta_tokens, 0);
  const more = others.length > 0 ? ` and ${others.length} more` : '';
  return [size, `${change < 0 ? '' : '+'}${count(change)}: ${causePhrase(largest, short)}${more}`];
}

function missPart({ cause, name, missed_tokens, cost_usd }: TurnMiss): string {
  const toll =
    cost_usd === null || cost_usd < 0.005 ? `${count(missed_tokens)} tokens` : `$${cost_usd.toFixed(2)}`;
  return `cache miss: ${missPhrase({ cause, name: short(name) })} (${toll})`;
}

/** It comes first, since the client cuts a long line short, and only this part asks for something to be done. */
function refusalPart([first, ...others]: RefusalNotice[]): string[] {
  const more = others.length > 0 ? ` and ${others.length} more` : '';
  return first ? [`Claude was refused ${short(first.title)}${more}: ${first.restore}`] : [];
}

/** `boot 21,340 · +1,204: MCP server tides added · cache miss: expired ($0.28)`. Empty with nothing to say. */
export const renderStatus = ({ boot, miss, refused = [] }: SessionStatus): string =>
  printable(
    [...refusalPart(refused), ...(boot ? bootParts(boot) : []), ...(miss ? [missPart(miss)] : [])].join(
      ' · ',
    ),
  );
