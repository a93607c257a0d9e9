import { join } from 'node:path';
import { readNeeds } from '../../../src/client/needs/needs.js';
import { findProtections } from '../../../src/client/needs/protection.js';
import { readSetup } from '../../../src/client/setup.js';
import { extensionsOf } from '../../../src/model/extension.js';
import { row } from '../../history/observations.js';
import { scratch } from '../../support/scratch.js';

// A home with the project `harbour` and the plugin `kit`, and a boot of which nothing was called.

const COMPONENTS = [
  ...['Workflow', 'ScheduleWakeup', 'Monitor'].map((name) => row('tool', name, 100)),
  ...['charts__plot', 'charts__export', 'radio__call'].map((name) => row('mcp_tool', `mcp__${name}`, 100)),
  ...['logbook', 'loop', 'run', 'kit:mooring', 'kit:fenders'].map((name) => row('skill', name, 100)),
  ...['pilot', 'deck-hand'].map((name) => row('agent', name, 100)),
];

export const placeIn = (home) => ({
  env: { HOME: home },
  cwd: join(home, 'harbour'),
  managedDir: join(home, 'managed'),
});

/**
 * Each protection, by the extension's name. `files` are in the home, and an object is written as JSON. `more` adds
 * components, each as its category and name.
 */
export function protectionsOf({ files = {}, args = [], called = [], keep = [], more = [], ...facts }) {
  const asText = (content) => (typeof content === 'string' ? content : JSON.stringify(content));
  const home = scratch(
    Object.fromEntries(Object.entries(files).map(([path, content]) => [path, asText(content)])),
  );
  const components = [...COMPONENTS, ...more.map(([category, name]) => row(category, name, 100))];
  const environment = placeIn(home);
  const needs = readNeeds(environment, readSetup(args, environment), [
    { name: 'kit', path: join(home, 'kit') },
  ]);
  const whyProtected = findProtections({ needs, components, called: new Set(called), keep, ...facts });
  const protectedOnes = components.flatMap(extensionsOf).filter(whyProtected);
  return new Map(protectedOnes.map((one) => [one.name, whyProtected(one)]));
}

const namesWhere = (isWanted) => (facts) =>
  [...protectionsOf(facts)]
    .filter(([, { is }]) => isWanted(is))
    .map(([name]) => name)
    .sort();

export const staying = namesWhere((is) => is !== 'doubtful');
export const doubtful = namesWhere((is) => is === 'doubtful');
