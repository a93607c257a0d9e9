// The terms in which bootgauge advises turning something off, or does not.

/** Unless the user says otherwise, so many sessions must have loaded something and never called it. */
export const MIN_SESSIONS = 10;

/** The period whose sessions count, unless the user gives another. */
export const EVIDENCE_PERIOD = '30d';

/** A smaller saving in each boot is not worth the chance of missing the thing. */
export const MIN_SAVING_TOKENS = 100;

/** Why turning something off is not advised. `why` says it in words, with no capital or full stop. */
export interface Objection {
  reason:
    | 'used'
    | 'kept'
    | 'needed'
    | 'turned_off'
    | 'not_loaded'
    | 'too_few_sessions'
    | 'no_lever'
    | 'no_gain'
    | 'doubtful'
    | 'listing_full'
    | 'small'
    | 'backfires'
    // Only the boots that `trim` measures can show these.
    | 'harms'
    | 'no_effect'
    | 'not_measured';
  why: string;
}

/** What turning something off saves in one project. This is the public JSON form. */
export interface Saving {
  project: string;
  /** In each boot, less what its setting adds. */
  tokens: number;
  /** Null if nothing in the period was priced. */
  monthly_usd: number | null;
  /** The project's sessions that could have called it. */
  sessions: number;
}

/** What the default leaves out for these reasons, `trim --all` offers. */
const ON_REQUEST: Objection['reason'][] = ['small', 'listing_full', 'doubtful'];

export const isOfferedOnRequest = ({ reason }: Objection): boolean => ON_REQUEST.includes(reason);
