/** `fail` stops bootgauge or the client from working; `warn` costs tokens or data; `note` is good to know. */
export type DiagnosisLevel = 'ok' | 'note' | 'warn' | 'fail';

/** One thing that `bootgauge doctor` found. This is the public JSON form, and it never holds a credential. */
export interface Diagnosis {
  check: string;
  level: DiagnosisLevel;
  message: string;
  fix?: string;
}
