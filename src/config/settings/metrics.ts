import { choice, integer, secret, toggle, url } from '../setting.js';

export const METRIC_SETTINGS = {
  detail: choice('the finest level that gets series', ['component', 'category']),
  'max-components': integer('components a profile with series of their own; the rest are folded', 500, 1),
  'max-profiles': integer('profiles exported; the idlest is removed first', 500, 1),
  'profile-expiry-days': integer('an idle profile leaves the export after this long; 0 never', 30),
  'max-label-length': integer('longer label values are cut, and end in a digest', 120, 16),
  'otlp-temporality': choice('delta pushes what counters have gained, for a back end that needs it', [
    'cumulative',
    'delta',
  ]),
  'hash-names': toggle("export digests in place of users' names for things"),
  'hash-salt': {
    ...secret('mixed into those digests, so that a name cannot be guessed'),
    placeholder: 'text',
  },
};

export const BACKFILL_SETTINGS = {
  'prometheus-url': url('the Prometheus that backfill writes to', 'http://127.0.0.1:9090'),
};
