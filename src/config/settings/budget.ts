import { isObject } from '../../base/json.js';
import { CATEGORY_NAMES } from '../../model/category.js';
import { expected, integer, optional, path, type Setting } from '../setting.js';

/** Tokens by name. The name `*` stands for each one that is not named. */
export type TokenLimits = Record<string, number>;

export type GrowthLimit = { tokens: number } | { percent: number };

const LIMITS_FORM = 'names with a number of tokens each, such as name=2000,other=500';
const TOKENS = integer('', 0);

function entriesOf(value: unknown): [string, unknown][] {
  if (isObject(value)) return Object.entries(value);
  if (typeof value !== 'string') return expected(LIMITS_FORM);
  return value.split(',').map((entry) => {
    const [, name, tokens] = /^\s*(\S.*?)\s*=\s*(\d+)\s*$/.exec(entry) ?? [];
    return [name ?? expected(LIMITS_FORM), tokens];
  });
}

const limits = (what: string, names?: string[]): Setting<TokenLimits> => ({
  doc: `most tokens for ${what}, by name; * is each of the others`,
  default: {},
  placeholder: 'name=n,...',
  parse: (value) =>
    Object.fromEntries(
      entriesOf(value).map(([name, tokens]) =>
        !names || name === '*' || names.includes(name)
          ? [name, TOKENS.parse(tokens)]
          : expected(`limits for ${names.join(', ')}`),
      ),
    ),
});

const growth: Setting<GrowthLimit | null> = {
  doc: 'most growth over the baseline, in tokens or as a percentage; none unless given',
  default: null,
  placeholder: 'n|n%',
  parse(value) {
    const written = typeof value === 'number' || typeof value === 'string' ? String(value).trim() : '';
    if (/^\d+$/.test(written)) return { tokens: Number(written) };
    if (/^\d+(\.\d+)? ?%$/.test(written)) return { percent: parseFloat(written) };
    return expected('a whole number of tokens, or a percentage such as 5%');
  },
};

export const BUDGET_SETTINGS = {
  'max-tokens': optional(integer('most tokens for the whole boot context', 0)),
  'max-category-tokens': limits(
    'a category',
    CATEGORY_NAMES.filter((name) => name !== 'conversation'),
  ),
  'max-server-tokens': limits('an MCP server'),
  'max-plugin-tokens': limits('a plugin'),
  'max-memory-tokens': limits('a memory file'),
  baseline: path('the baseline that check compares with, and that --update writes'),
  'max-growth': growth,
};
