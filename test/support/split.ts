import { splitRequest } from '../../src/analysis/split/split.js';
import { reminder, textBlock } from './requests.js';

export const rowsOf = ({ request }) => splitRequest(request).rows;

export const namesOf = (rows, category) =>
  rows.filter((row) => row.category === category).map((row) => row.name);

export const textOf = (rows, category, name) =>
  rows
    .filter((row) => row.category === category && (name === undefined || row.name === name))
    .map((row) => row.text)
    .join('');

const asked = (fields, before = [], after = []) => ({
  request: {
    model: 'claude-opus-4-8',
    messages: [{ role: 'user', content: [...before.map(textBlock), textBlock('Hello')] }, ...after],
    ...fields,
  },
});

/** The rows of a request that has these parts, in each place where a release of the client puts parts. */
export const PLACES = {
  'a system block': (...parts) =>
    rowsOf(asked({ system: [textBlock(['Be brief.', ...parts].join('\n\n'))] })),
  'a system message': (...parts) => rowsOf(asked({}, [], [{ role: 'system', content: parts.join('\n\n') }])),
  'a reminder each': (...parts) => rowsOf(asked({}, parts.map(reminder))),
  'reminders in one string': (...parts) =>
    rowsOf(asked({ messages: [{ role: 'user', content: [...parts.map(reminder), 'Hello'].join('\n') }] })),
};

export const inSystemMessage = PLACES['a system message'];
export const inReminders = PLACES['a reminder each'];
