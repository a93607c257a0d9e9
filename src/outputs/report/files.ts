import { statSync } from 'node:fs';
import { join, parse, resolve, sep } from 'node:path';
import { replaceFile } from '../../base/atomic.js';
import { codeOf, InputError, systemCause } from '../../base/errors.js';
import type { Config } from '../../config/schema.js';
import type { Boot, Component } from '../../model/boot.js';
import { isFromMcp } from '../../model/subtotals.js';
import { bootsCsv } from './boot-csv.js';
import { renderBoots } from './boot.js';

type ReportConfig = Pick<Config, 'csv' | 'md'>;

interface Report {
  flag: string;
  path: string;
  /** Whether the user gave this very path. */
  isNamed: boolean;
  render(boot: Boot): string;
}

const DEFAULT_CSV = 'claude_boot_stats.csv';

const EXTRACTS: Record<string, (component: Component) => boolean> = {
  agents: ({ category }) => category === 'agent',
  skills: ({ category }) => category === 'skill',
  mcp: isFromMcp,
};

function csvReports(path: string, isNamed: boolean): Report[] {
  const { dir, name } = parse(path);
  const extracts = Object.entries(EXTRACTS).map(([kind, isWanted]) => ({
    flag: '--csv',
    path: join(dir, `${name}.${kind}.csv`),
    isNamed: false,
    render: (boot: Boot) => bootsCsv([boot], isWanted),
  }));
  return [{ flag: '--csv', path, isNamed, render: (boot) => bootsCsv([boot]) }, ...extracts];
}

function reportsOf({ csv, md }: ReportConfig): Report[] {
  const csvPath = csv ?? (md === null && DEFAULT_CSV);
  return [
    ...(csvPath === false ? [] : csvReports(csvPath, csv !== null)),
    ...(md === null
      ? []
      : [{ flag: '--md', path: md, isNamed: true, render: (boot: Boot) => renderBoots([boot], 'md') }]),
  ];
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
  const faults = reports.flatMap((report) => {
    try {
      replaceFile(report.path, report.render(boot), { followsLinks: report.isNamed });
      return [];
    } catch (error) {
      return [`cannot write the report ${report.path}: ${systemCause(error)}`];
    }
  });
  if (faults[0] !== undefined) throw new Error(faults[0]);
  return reports.map(({ path }) => path);
}
