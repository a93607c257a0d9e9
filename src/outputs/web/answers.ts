import type { Boot } from '../../model/boot.js';
import type { ByCategory } from '../../model/category.js';

// The API's own JSON forms. Boots, diffs and findings have the forms that the commands print.

export interface ServiceStatus {
  version: string;
  proxy_url: string;
  /** Whether all the data is synthetic. */
  demo: boolean;
}

export interface PricedBoot extends Boot {
  context_window_tokens: number | null;
  /** One request's price for the boot context: written to the cache, and read from it. */
  cost_usd: { cold: number; warm: number } | null;
}

export interface TrendPoint extends Pick<Boot, 'id' | 'time' | 'client_version' | 'cal_source'> {
  /** The program whose release `client_version` is. */
  client: string;
  /** Calibrated, else estimated. `categories` add up to it. */
  tokens: number;
  categories: ByCategory;
}
