import { hash } from 'node:crypto';
import type { Component } from './boot.js';

/** A component's `hash`. Stores and baselines keep it, so it must never change. */
export const digestOf = (text: string): string => hash('sha256', text.trim()).slice(0, 12);

/** Whether a skill's entry has no description: the listing was over its budget, or a setting hides it. */
export const isListedByNameOnly = (row: Pick<Component, 'category' | 'name' | 'hash'>): boolean =>
  row.category === 'skill' && row.hash === digestOf(`- ${row.name}`);

/** What the history knows a checkout by, given its root with forward slashes. Windows does not mind the case. */
export const checkoutDigestOf = (root: string): string =>
  hash('sha256', /^(?:[a-z]:|\/\/)/i.test(root) ? root.toLowerCase() : root).slice(0, 12);
