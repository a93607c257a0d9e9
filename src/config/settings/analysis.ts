import { DEFAULT_MAX_NESTING } from '../../base/json.js';
import { choice, integer } from '../setting.js';

export const ANALYSIS_SETTINGS = {
  calibration: choice("how the server's total is shared among components", ['weighted', 'proportional']),
  'min-body-bytes': integer('smaller requests are never boots', 10_000),
};

const MIB = 1024 * 1024;

export const LIMIT_SETTINGS = {
  'max-body-bytes': integer('largest request that is analysed, as sent', 40 * MIB, 1),
  'max-decompressed-bytes': integer('largest request or reply that is analysed, decompressed', 40 * MIB, 1),
  'max-nesting': integer('deepest JSON that is analysed', DEFAULT_MAX_NESTING, 1, 2000),
  'max-rows': integer('most rows that one request may split into', 20_000, 1),
  'max-queued-bytes': integer('most bytes that may wait for analysis', 96 * MIB, 1),
  'max-conversations': integer('most conversations remembered; the idlest is forgotten first', 10_000, 1),
  'analysis-timeout-seconds': integer('a worker that is silent for this long is replaced', 60, 1),
};
