export const PROFILE_LABELS = ['project', 'user', 'agent', 'entrypoint', 'model'] as const;

/** The thing whose boots are comparable. */
export type Profile = Record<(typeof PROFILE_LABELS)[number], string>;

export const MAIN_AGENT = 'main';
export const UNKNOWN = 'unknown';

export const profileKey = (profile: Profile): string =>
  JSON.stringify(PROFILE_LABELS.map((label) => profile[label]));
