import { plural } from '../../base/numbers.js';
import { printable } from '../../base/text.js';
import { paint, screenOf, type Style } from '../../outputs/report/screen.js';
import { wrap } from '../../outputs/report/width.js';
import type { Finding, Level } from './finding.js';

const STYLES: Record<Level, Style> = { ok: 'green', note: 'dim', warn: 'yellow', fail: 'red' };
const LEVEL_WIDTH = 6;
const NARROWEST_TEXT = 30;

export function renderFindings(findings: Finding[], format: 'table' | 'json'): string {
  if (format === 'json') return findings.map((finding) => `${JSON.stringify(finding)}\n`).join('');
  const screen = screenOf();
  const checkWidth = Math.max(...findings.map(({ check }) => check.length)) + 2;
  const indent = LEVEL_WIDTH + checkWidth;
  const lines = findings.map(({ check, level, message, fix }) => {
    const text = [message, ...(fix ? [`Fix: ${fix}`] : [])]
      .flatMap((part) => wrap(printable(part), Math.max(screen.columns - indent, NARROWEST_TEXT)))
      .join(`\n${' '.repeat(indent)}`);
    return `${paint(level.padEnd(LEVEL_WIDTH), STYLES[level], screen)}${check.padEnd(checkWidth)}${text}\n`;
  });
  const countOf = (level: Level) => findings.filter((finding) => finding.level === level).length;
  return `${lines.join('')}\n${plural(countOf('fail'), 'failure')}, ${plural(countOf('warn'), 'warning')}\n`;
}
