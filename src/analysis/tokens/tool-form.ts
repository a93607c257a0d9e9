import { isObject } from '../../base/json.js';
import { plainModelName } from '../../model/model-name.js';
import type { Tool } from '../../wire/request.js';

// The API rewrites a tool's JSON before the model reads it, and that changes its tokens. This writes it the
// same way.

/** JSON with a space after each comma and colon. */
function spacedJson(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(spacedJson).join(', ')}]`;
  if (!isObject(value)) return JSON.stringify(value);
  const fields = Object.entries(value).map(([key, field]) => `${JSON.stringify(key)}: ${spacedJson(field)}`);
  return `{${fields.join(', ')}}`;
}

/** A tool as the API writes it for the model. Its other fields, such as `cache_control`, are not read. */
export function toolForm({ description = '', name = '', input_schema = {}, input_examples }: Tool): string {
  const form = `<function>${spacedJson({ description, name, parameters: input_schema })}</function>`;
  // How the API words examples is not known. Their JSON is most of it.
  return input_examples === undefined ? form : `${form}\n${spacedJson(input_examples)}`;
}

/** A part of a tool's description, as it stands inside that form. */
export const descriptionForm = (text: string): string => JSON.stringify(text).slice(1, -1);

/**
 * Whether a model reads a tool's non-ASCII characters as `\uXXXX`. The server's counts show it for these two,
 * and rule it out for Sonnet 4.6 and the later tokenizer.
 */
export const escapesTools = (model: string): boolean =>
  /^claude-(?:sonnet|haiku)-4-5$/.test(plainModelName(model));

export const escaped = (form: string): string =>
  form.replace(/[\u0080-\uffff]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);
