import type { Quota } from '../model/observation.js';
import type { Headers } from './request.js';

const UTILIZATION = /^anthropic-ratelimit-unified-([\w-]{1,24})-utilization$/;

/** Each window becomes a metric's label, so an upstream may not name any number of them. */
const MAX_WINDOWS = 8;

/** How much of a subscription's allowance is used, by a reply's headers. An API key's replies do not say. */
export function quotaOf(headers: Headers = {}): Quota[] | undefined {
  const windows: Quota[] = [];
  for (const [name, value = ''] of Object.entries(headers)) {
    const window = UTILIZATION.exec(name)?.[1];
    const usedRatio = value.trim() === '' ? NaN : Number(value);
    if (window !== undefined && Number.isFinite(usedRatio) && usedRatio >= 0)
      windows.push({ window, usedRatio });
  }
  return windows.length > 0 ? windows.slice(0, MAX_WINDOWS) : undefined;
}
