import { plural } from '../../base/numbers.js';
import { printable } from '../../base/text.js';
import { paint, screenOf, type Style } from '../../outputs/report/screen.js';
import { wrap } from '../../outputs/report/width.js';

/** `fail` stops bootgauge or the client from working; `warn` costs tokens or data; `note` is good to know. */
export type Level = 'ok' | 'note' | 'warn' | 'fail';

/** The public JSON form. No finding holds a credential. */
export interface Diagnosis {
  check: string;
  level: Level;
  message: string;
  fix?: string;
}

/** The makers of one check's findings. */
export function diagnosesOf(check: string): Record<Level, (message: string, fix?: string) => Diagnosis> {
  const at = (level: Level) => (message: string, fix?: string) => ({ check, level, message, fix });
  return { ok: at('ok'), note: at('note'), warn: at('warn'), fail: at('fail') };
}

/** The rest of a URL may hold a credential. */
export const originOf = (url: string): string =>
  URL.canParse(url) ? new URL(url).origin : 'a value that is no URL';

const STYLES: Record<Level, Style> = { ok: 'green', note: 'dim', warn: 'yellow', fail: 'red' };
const LEVEL_WIDTH = 6;
const NARROWEST_TEXT = 30;

export function renderDiagnoses(findings: Diagnosis[], format: 'table' | 'json'): string {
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
