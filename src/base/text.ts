const CONTROLS = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

/** Makes a name safe for a terminal: it cannot move the cursor, break the line or reverse the text. */
export const printable = (text: string): string =>
  text.replace(CONTROLS, (control) => (/\s/.test(control) ? ' ' : '\ufffd'));

/** A copy of a substring. V8 keeps one as a view, which would hold the whole request in memory. */
export const detached = (text: string): string => ` ${text}`.slice(1);

/** Orders days, times and other ASCII keys, as `sort` takes it. The first `localeCompare` would take 20 ms. */
export const compareText = (a: string, b: string): number => Number(a > b) - Number(a < b);
