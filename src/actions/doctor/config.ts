import { InputError } from '../../base/errors.js';
import type { Config } from '../../config/schema.js';
import type { Diagnosis } from '../../model/diagnosis.js';
import { checkReportPaths } from '../../outputs/report/files.js';
import { readTls } from '../../sources/proxy/tls.js';
import { diagnosesOf } from './diagnosis.js';

/** The settings have been parsed by now. This tries the files that they name: certificates and reports. */
export function checkConfig(config: Config, file: string | undefined): Diagnosis {
  const { ok, fail } = diagnosesOf('config');
  try {
    readTls(config);
    checkReportPaths(config);
    return ok(file ? `${file} is valid` : 'no config file; the flags and variables are valid');
  } catch (error) {
    if (error instanceof InputError) return fail(error.message);
    throw error;
  }
}
