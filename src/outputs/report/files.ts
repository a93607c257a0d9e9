import { statSync } from 'node:fs';
import { join, parse, resolve, sep } from 'node:path';
import { replaceFile } from '../../base/atomic.js';
import { codeOf, InputError, systemCause } from '../../base/errors.js';
import type { Config } from '../../config/schema.js';
import type { Boot, Component } from '../../model/boot.js';
import { isFromMcp } from '../../model/subtotals.js';
import { bootsCsv } from './boot-csv.js';
import { renderBoots } from './boot.js';

// Writes the latest boot to the report files of `--csv` and `--md`.

type ReportConfig = Pick<Config, 'csv' | 'md'>;

interface ReportFile {
  flag: string;
  path: string;
  /** Whether the user gave this very path. */
  isNamed: boolean;
  render(boot: Boot): string;
}

const DEFAULT_CSV = 'claude_boot_stats.csv';

/** Beside the main CSV goes one for each of these, such as `claude_boot_stats.skills.csv`. */
const EXTRACTS: Record<string, (component: Component) => boolean> = {
  agents: ({ category }) => category === 'agent',
  skills: ({ category }) => category === 'skill',
  mcp: isFromMcp,
};

function csvReports(path: string, isNamed: boolean): ReportFile[] {
  const { dir, name } = parse(path);
  const extracts = Object.entries(EXTRACTS).map(([kind, isWanted]) => ({
    flag: '--csv',
    path: join(dir, `${name}.${kind}.csv`),
    isNamed: false,
    render: (boot: Boot) => bootsCsv([boot], isWanted),
  }));
  return [{ flag: '--csv', path, isNamed, render: (boot) => bootsCsv([boot]) }, ...extracts];
}

function reportsOf({ csv, md }: ReportConfig): ReportFile[] {
  const reports: ReportFile[] = [];
  if (typeof csv === 'string') reports.push(...csvReports(csv, true));
  else if (csv === null && md === null) reports.push(...csvReports(DEFAULT_CSV, false));
  if (md !== null) {
    reports.push({ flag: '--md', path: md, isNamed: true, render: (boot) => renderBoots([boot], 'md') });
  }
  return reports;
}

function faultOf(path: string): string | undefined {
  if (path.endsWith('/') || path.endsWith(sep)) return 'it names a folder';
  try {
    const found = statSync(path);
    if (found.isDirectory()) return 'it is a folder';
    return found.isFile() ? undefined : 'it is not a regular file';
  } catch (error) {
    // Node 24's `throwIfNoEntry` would also pass a path that leads through a file.
    return codeOf(error) === 'ENOENT' ? undefined : systemCause(error);
  }
}

/** Refuses at start a path that the user gave and that can never hold a report. Nothing is written. */
export function checkReportPaths(config: ReportConfig): void {
  const taken = new Set<string>();
  for (const { flag, path } of reportsOf({ ...config, csv: config.csv ?? false })) {
    const fault = taken.has(resolve(path)) ? 'another report goes there' : faultOf(path);
    if (fault)
      throw new InputError(`cannot write a report to ${path}: ${fault}; choose another with ${flag}`);
    taken.add(resolve(path));
  }
}

/** Replaces each report, and gives their paths. One that fails stops no other; the first failure is thrown. */
export function writeReports(boot: Boot, config: ReportConfig): string[] {
  const reports = reportsOf(config);
  const faults: string[] = [];
  for (const report of reports) {
    try {
      replaceFile(report.path, report.render(boot), { followsLinks: report.isNamed });
    } catch (error) {
      faults.push(`cannot write the report ${report.path}: ${systemCause(error)}`);
    }
  }
  if (faults[0] !== undefined) throw new Error(faults[0]);
  return reports.map(({ path }) => path);
}
