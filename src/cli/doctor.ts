import type { Command } from 'commander';
import { examineSetup } from '../actions/doctor/doctor.js';
import { renderDiagnoses } from '../outputs/report/doctor.js';
import { configOf, SERVICE_SETTINGS, withFormat, withSettings } from './options.js';

export function define(command: Command): void {
  // It takes the flags of `serve`, so that the same line can be checked before it is run.
  withFormat(withSettings(command, SERVICE_SETTINGS), ['table', 'json']).action(
    async (flags: { format: 'table' | 'json'; config?: string }) => {
      const diagnoses = await examineSetup(configOf(command), flags.config ?? process.env.BOOTGAUGE_CONFIG);
      process.stdout.write(renderDiagnoses(diagnoses, flags.format));
      if (diagnoses.some(({ level }) => level === 'fail')) process.exitCode = 1;
    },
  );
}
