import { plural } from '../../base/numbers.js';
import { printable } from '../../base/text.js';
import type { Diagnosis, DiagnosisLevel } from '../../model/diagnosis.js';
import { paint, screenOf, type Style } from './screen.js';
import { wrap } from './width.js';

const STYLES: Record<DiagnosisLevel, Style> = { ok: 'green', note: 'dim', warn: 'yellow', fail: 'red' };
const LEVEL_WIDTH = 6;
const NARROWEST_TEXT = 30;

export function renderDiagnoses(diagnoses: Diagnosis[], format: 'table' | 'json'): string {
  if (format === 'json') return diagnoses.map((diagnosis) => `${JSON.stringify(diagnosis)}\n`).join('');
  const screen = screenOf();
  const checkWidth = Math.max(...diagnoses.map(({ check }) => check.length)) + 2;
  const indent = LEVEL_WIDTH + checkWidth;
  const lines = diagnoses.map(({ check, level, message, fix }) => {
    const text = [message, ...(fix ? [`Fix: ${fix}`] : [])]
      .flatMap((part) => wrap(printable(part), Math.max(screen.columns - indent, NARROWEST_TEXT)))
      .join(`\n${' '.repeat(indent)}`);
    return `${paint(level.padEnd(LEVEL_WIDTH), STYLES[level], screen)}${check.padEnd(checkWidth)}${text}\n`;
  });
  const countOf = (level: DiagnosisLevel) =>
    diagnoses.filter((diagnosis) => diagnosis.level === level).length;
  return `${lines.join('')}\n${plural(countOf('fail'), 'failure')}, ${plural(countOf('warn'), 'warning')}\n`;
}
