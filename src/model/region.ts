import { decodedId } from './model-name.js';
import type { Premium, Region, Usage } from './usage.js';

// Tells from a model's id or an endpoint's host whether a cloud provider charges more than its global price.

/** As in `us-gov.anthropic.…`, in an ARN's `:us-gov-west-1:`, and in a gateway's `bedrock/us-gov-west-1/…`. */
const GOVCLOUD_ID = /(?:^|[/:])us-gov(?:\.|-[a-z]+-\d+[/:])/i;
const GOVCLOUD_HOST = /(?:^|\.)us-gov-[a-z]+-\d+\./i;

const REGIONAL_IDS = [
  // Bedrock routes `eu.anthropic.…` within one geography, and `global.anthropic.…` anywhere.
  /(?:^|\/)(?!global\.)[a-z-]+\.anthropic\./i,
  // A foundation model runs in the region that its ARN names.
  /:bedrock:[\w-]+:\d*:foundation-model\//i,
  // A Vertex resource names its location.
  /\/locations\/(?!global\/)/,
];

/** Give it the id as the request has it: a label has lost the part of an ARN that names the region. */
export function regionOfId(model: string): Region | undefined {
  const id = decodedId(model);
  if (GOVCLOUD_ID.test(id)) return 'govcloud';
  return REGIONAL_IDS.some((pattern) => pattern.test(id)) ? 'regional' : undefined;
}

/** Any other region's host also serves the global ids, so it says nothing of the price. */
export const regionOfHost = (host: string): Region | undefined =>
  GOVCLOUD_HOST.test(host) ? 'govcloud' : undefined;

/** The premiums for where a request ran, dearest first. A request pays only one of them. */
const PLACES: Premium[] = ['govcloud', 'us', 'regional'];

export function premiumsIn(region: Region | undefined, premiums: Premium[] = []): Premium[] {
  if (region === undefined) return premiums;
  const dearest = PLACES.find((place) => place === region || premiums.includes(place)) ?? region;
  return [...premiums.filter((premium) => !PLACES.includes(premium)), dearest];
}

export const withRegion = (region: Region | undefined, usage: Usage | null): Usage | null =>
  usage && region ? { ...usage, premiums: premiumsIn(region, usage.premiums) } : usage;
