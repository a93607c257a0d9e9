/** One setting. Its key in the config file is also its flag, and in upper case its variable. */
export interface Setting<Value> {
  doc: string;
  default: Value;
  /** The flag's placeholder in help. A switch has none. */
  placeholder?: string;
  /** The flag may stand alone, and then gives `parse` the value `true`. */
  isValueOptional?: boolean;
  /** Takes text from a flag or variable, or any value from a file. For a bad one it throws what it must be. */
  parse: (value: unknown) => Value;
  /** Keeps the value out of error messages. */
  secret?: boolean;
}

export function expected(what: string): never {
  throw new Error(`must be ${what}`);
}

export const integer = (doc: string, fallback: number, min = 0, max = Infinity): Setting<number> => ({
  doc,
  default: fallback,
  placeholder: 'n',
  parse(value) {
    const number = typeof value === 'string' && /^\d+$/.test(value) ? Number(value) : value;
    return typeof number === 'number' && Number.isSafeInteger(number) && number >= min && number <= max
      ? number
      : expected(
          max === Infinity ? `a whole number, ${min} or more` : `a whole number from ${min} to ${max}`,
        );
  },
});

export const port = (doc: string, fallback: number): Setting<number> => ({
  ...integer(doc, fallback, 0, 65535),
  placeholder: 'port',
});

export const text = (doc: string, fallback: string, placeholder: string): Setting<string> => ({
  doc,
  default: fallback,
  placeholder,
  parse: (value) => (typeof value === 'string' && value !== '' ? value : expected('text, and not empty')),
});

export const choice = <const Value extends string>(
  doc: string,
  values: readonly [Value, ...Value[]],
): Setting<Value> => ({
  doc,
  default: values[0],
  placeholder: values.join('|'),
  parse: (value) => values.find((known) => known === value) ?? expected(values.join(' or ')),
});

const SWITCH_VALUES = new Map<unknown, boolean>([
  ...[true, 1, 'true', '1', 'yes', 'on'].map((value) => [value, true] as const),
  ...[false, 0, 'false', '0', 'no', 'off'].map((value) => [value, false] as const),
]);

export const toggle = (doc: string, fallback = false): Setting<boolean> => ({
  doc,
  default: fallback,
  parse: (value) => SWITCH_VALUES.get(value) ?? expected('true or false'),
});

/** The same setting, unset until it is given. */
export const optional = <Value>(setting: Setting<Value>): Setting<Value | null> => ({
  ...setting,
  default: null,
  parse: (value) => (value === null ? null : setting.parse(value)),
});

export const path = (doc: string): Setting<string | null> => optional(text(doc, '', 'path'));

/** It may hold a password, so no message repeats it. */
export const url = (doc: string, fallback: string): Setting<string> => ({
  ...text(doc, fallback, 'url'),
  secret: true,
  parse(value) {
    const isUrl = typeof value === 'string' && /^https?:\/\//i.test(value) && URL.canParse(value);
    if (!isUrl) return expected('an http:// or https:// URL');
    return /[?#]/.test(value) ? expected('a URL with no query or fragment') : value;
  },
});

export const secret = (doc: string): Setting<string | null> => ({
  ...optional(text(doc, '', 'token')),
  secret: true,
});
