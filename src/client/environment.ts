/** Where the client runs. */
export interface ClientEnvironment {
  env: NodeJS.ProcessEnv;
  cwd: string;
  /** The folder of the settings that an administrator manages. */
  managedDir: string;
}

const MANAGED_DIRS: Partial<Record<NodeJS.Platform, string>> = {
  darwin: '/Library/Application Support/ClaudeCode',
  win32: String.raw`C:\Program Files\ClaudeCode`,
};

/** What a client would get if this process started it. */
export const currentEnvironment = (): ClientEnvironment => ({
  env: process.env,
  cwd: process.cwd(),
  managedDir: MANAGED_DIRS[process.platform] ?? '/etc/claude-code',
});

const CI_VARIABLES = [
  'CI',
  'GITHUB_ACTIONS',
  'GITLAB_CI',
  'TF_BUILD',
  'JENKINS_URL',
  'TEAMCITY_VERSION',
  'CODEBUILD_BUILD_ID',
];

/** The `user` label in CI. Each fresh runner has a new device id, and would otherwise count as a new user. */
export const ciUser = (env: NodeJS.ProcessEnv = process.env): string | undefined =>
  CI_VARIABLES.some((name) => !/^(|0|false|no|off)$/i.test(env[name] ?? '')) ? 'ci' : undefined;
