export const PROFILE_LABELS = ['project', 'user', 'agent', 'entrypoint', 'model'] as const;

/** The labels that say whose boot it is. Boots are compared with others of the same profile. */
export type Profile = Record<(typeof PROFILE_LABELS)[number], string>;

export const MAIN_AGENT = 'main';
/** The agent label of a subagent whose type is not known. */
export const SUBAGENT = 'subagent';
export const UNKNOWN = 'unknown';

export const profileKey = (profile: Profile): string =>
  JSON.stringify(PROFILE_LABELS.map((label) => profile[label]));

/** The `entrypoint` of OpenCode's requests. Every other entrypoint is Claude Code's. */
export const OPENCODE = 'opencode';

/** The project of a session that was started in the home folder. That folder's own name would reveal the login. */
export const HOME_PROJECT = 'home';

/** The project of all of Cowork's tasks. */
export const COWORK_PROJECT = 'cowork';

/** The name of the program whose release a boot's `client_version` is. */
export const clientNameOf = ({ entrypoint }: Pick<Profile, 'entrypoint'>): string =>
  entrypoint === OPENCODE ? 'OpenCode' : 'Claude Code';
