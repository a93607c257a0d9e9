import type { Boot } from './boot.js';

/** A boot that went through the proxy of `bootgauge run`. */
export interface RelayedBoot {
  boot: Boot;
  /** A sentence on how it differs from its profile's previous boot, if there is one. */
  change?: string;
}
