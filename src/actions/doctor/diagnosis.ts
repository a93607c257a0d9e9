import type { Diagnosis, DiagnosisLevel } from '../../model/diagnosis.js';

/** For one check, a function for each level that makes a diagnosis: `warn(message, fix)`. */
export function diagnosesOf(
  check: string,
): Record<DiagnosisLevel, (message: string, fix?: string) => Diagnosis> {
  const at = (level: DiagnosisLevel) => (message: string, fix?: string) => ({ check, level, message, fix });
  return { ok: at('ok'), note: at('note'), warn: at('warn'), fail: at('fail') };
}

/** A URL's origin alone, since the rest of it may hold a credential. */
export const safeOrigin = (url: string): string =>
  URL.canParse(url) ? new URL(url).origin : 'a value that is no URL';
