// Lists the changes that `trim` offers, each with its saving and with what the user loses by it.

import { count, usd } from '../../base/numbers.js';
import { sum } from '../../base/sums.js';
import { printable } from '../../base/text.js';
import { extensionTitle } from '../../model/extension.js';
import type { ReportedOffer } from '../../model/trim-report.js';
import type { ProseWriter } from './document.js';
import { paint, screenOf } from './screen.js';
import type { Format } from './table.js';
import { padStart, wrap } from './width.js';

/** The headings of the report's lists, which the picker has too. */
export const OFFER_HEADINGS = {
  user: 'Your own',
  client: "Claude Code's own",
  doubtful: 'Doubtful',
  switches: 'Switches, which change how Claude works',
  estimates: 'Only in your real sessions, so not measured',
};

export const offerTitle = ({ kind, name }: Pick<ReportedOffer, 'kind' | 'name'>): string =>
  kind === 'switch' ? name : extensionTitle({ kind, name });

/** What the user loses, and why that may matter more than the history shows. */
const withDoubt = (givesUp: string, doubt: string | null): string =>
  doubt === null ? givesUp : `${givesUp} It may be needed: ${doubt}.`;

/** One line of a list: one offer, or several of a kind that cost the user the same. */
interface OfferLine {
  tokens: number;
  monthlyUsd: number | null;
  text: string;
}

function hiddenSkillsLoss(skills: ReportedOffer[]): string {
  const commands = skills.map(({ command }) => command).filter((command) => command !== null);
  const loss = 'Claude no longer starts them by itself.';
  if (commands.length === 0) return loss;
  if (commands.length === 1) return `${loss} You can still type ${commands.join()}.`;
  const others = commands.length === skills.length ? 'the others' : 'any other that has a command';
  return `${loss} You can still type ${commands[0]} and ${others}.`;
}

/** A user may have dozens of each of these kinds, so they share a line. */
const SHARED_LINES: Partial<Record<ReportedOffer['kind'], { title: string; loss: typeof hiddenSkillsLoss }>> =
  {
    skill: { title: 'skills', loss: hiddenSkillsLoss },
    agent: { title: 'agents', loss: () => 'Claude can no longer start them.' },
    mcp_tool: { title: 'MCP tools', loss: () => 'Claude can no longer call them.' },
    mcp_server: { title: 'MCP servers', loss: () => 'Claude can no longer use any of their tools.' },
  };

function linesOf(offers: ReportedOffer[]): OfferLine[] {
  const lines: OfferLine[] = [];
  for (const offer of offers) {
    const shared = SHARED_LINES[offer.kind];
    const alike = offers.filter(({ kind, doubt }) => kind === offer.kind && doubt === offer.doubt);
    if (!shared || alike.length === 1) {
      const text = `${offerTitle(offer)}: ${withDoubt(offer.gives_up, offer.doubt)}`;
      lines.push({ tokens: offer.tokens, monthlyUsd: offer.monthly_usd, text });
    } else if (alike[0] === offer) {
      const names = alike.map(({ name, tokens }) => `${name} (${count(tokens)})`).join(', ');
      lines.push({
        tokens: sum(alike.map(({ tokens }) => tokens)),
        monthlyUsd: offer.monthly_usd === null ? null : sum(alike.map(({ monthly_usd }) => monthly_usd ?? 0)),
        text: `${shared.title} ${names}: ${withDoubt(shared.loss(alike), offer.doubt)}`,
      });
    }
  }
  return lines.sort((a, b) => b.tokens - a.tokens);
}

const FIGURE_WIDTH = 7;
const NARROWEST_TEXT = 30;

/** The figures come first, so that on a terminal a sentence can wrap and is never cut. */
export function offerList(
  heading: string,
  offers: ReportedOffer[],
  write: ProseWriter,
  format: Format,
): string {
  const lines = linesOf(offers);
  if (lines.length === 0) return '';
  if (format === 'md') {
    return write.table({
      rows: lines,
      columns: [
        { key: 'tokens', title: 'Saves', kind: 'count', value: (line) => line.tokens },
        { key: 'usd', title: 'A month', kind: 'usd', value: (line) => line.monthlyUsd },
        { key: 'text', title: heading, value: (line) => line.text },
      ],
    });
  }

  const screen = screenOf();
  const isPriced = lines.some(({ monthlyUsd }) => monthlyUsd !== null);
  function row(tokens: string, dollars: string, text: string): string {
    const figures = isPriced ? [tokens, dollars] : [tokens];
    const start = figures.map((figure) => `${padStart(figure, FIGURE_WIDTH)}  `).join('');
    const width = Math.max(NARROWEST_TEXT, screen.columns - start.length);
    const wrapped = width === Infinity ? [printable(text)] : wrap(printable(text), width);
    return start + wrapped.join(`\n${' '.repeat(start.length)}`);
  }
  const rows = lines.map(({ tokens, monthlyUsd, text }) => row(count(tokens), usd(monthlyUsd ?? 0), text));
  return [paint(row('Saves', 'A month', heading), 'bold', screen), ...rows, ''].join('\n');
}
