/** `fail` stops bootgauge or the client from working; `warn` costs tokens or data; `note` is good to know. */
export type Level = 'ok' | 'note' | 'warn' | 'fail';

/** The public JSON form. No finding holds a credential. */
export interface Finding {
  check: string;
  level: Level;
  message: string;
  fix?: string;
}

/** The makers of one check's findings. */
export function findingsOf(check: string): Record<Level, (message: string, fix?: string) => Finding> {
  const at = (level: Level) => (message: string, fix?: string) => ({ check, level, message, fix });
  return { ok: at('ok'), note: at('note'), warn: at('warn'), fail: at('fail') };
}

/** The rest of a URL may hold a credential. */
export const originOf = (url: string): string =>
  URL.canParse(url) ? new URL(url).origin : 'a value that is no URL';
