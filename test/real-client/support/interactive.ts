import { execFile } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { scratch } from '../../support/scratch.js';
import { until } from '../../support/until.js';

/** The line that the client's cursor is on, between two rules. */
const INPUT_BOX = /─{20}\n[❯>]\s?([^\n]*(?:\n {2}[^\n]*)*)\n─{20}/g;
const IS_BUSY = /esc to interrupt/i;

/** Answers the first-run questions beforehand: the theme, the dummy key, and trust in the folder. */
function skipOnboarding({ home, cwd, env }) {
  const path = join(home, '.claude.json');
  const state = existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : {};
  state.hasCompletedOnboarding = true;
  state.customApiKeyResponses = { approved: [env.ANTHROPIC_API_KEY.slice(-20)], rejected: [] };
  state.projects = { ...state.projects, [cwd]: { ...state.projects?.[cwd], hasTrustDialogAccepted: true } };
  writeFileSync(path, JSON.stringify(state));
}

/**
 * Starts the interactive client in a tmux server of its own, and waits for its prompt. `workspace` is from
 * `createWorkspace`. `command` replaces the client's, as to start it through `bootgauge run`.
 */
export async function startInteractive(workspace, baseUrl, { args = [], env = {}, command } = {}) {
  const socket = join(scratch(), 'tmux');
  const clientEnv = { ...workspace.env, ANTHROPIC_BASE_URL: baseUrl, LANG: 'C.UTF-8', ...env };
  const tmux = async (...words) =>
    (await promisify(execFile)('tmux', ['-S', socket, '-f', '/dev/null', ...words], { env: clientEnv }))
      .stdout;
  const screen = () => tmux('capture-pane', '-p');
  const typed = async () => [...(await screen()).matchAll(INPUT_BOX)].at(-1)?.[1];

  async function waitFor(check) {
    try {
      return await until(check, 90_000);
    } catch (cause) {
      throw new Error(`the client's screen stayed at:\n${await screen().catch(() => '(it has ended)')}`, {
        cause,
      });
    }
  }

  const isRunning = () =>
    tmux('has-session').then(
      () => true,
      () => false,
    );
  const stop = () => tmux('kill-server').catch(() => {});

  skipOnboarding({ ...workspace, env: clientEnv });
  // Auto mode, the default of later releases, stops to ask when the upstream is a stand-in.
  const words = [
    ...(command ?? [workspace.command]),
    '--permission-mode',
    'default',
    ...args,
    ...workspace.pluginArgs,
  ];
  await tmux('-u', 'new-session', '-d', '-x', '160', '-y', '50', '-c', workspace.cwd, ...words);
  await waitFor(async () => (await typed()) !== undefined).catch(async (error) => {
    await stop();
    throw error;
  });

  /** Types a prompt or a `/command` once the client is idle, and sends it. */
  async function say(text) {
    await waitFor(async () => !IS_BUSY.test(await screen()) && (await typed()) !== undefined);
    await tmux('send-keys', '-l', text);
    await waitFor(async () => (await typed()).includes(text));
    await tmux('send-keys', 'Enter');
    await waitFor(async () => !(await isRunning()) || !(await typed()).includes(text));
  }

  return {
    screen,
    say,
    stop,
    /** Presses keys by their tmux names, such as `Enter` or `C-c`. */
    press: (...keys) => tmux('send-keys', ...keys),
    /** Waits until the screen matches. */
    shows: (pattern) => waitFor(async () => pattern.test(await screen())),
    /** Leaves as a user does, so that the transcript is whole. */
    async exit() {
      await say('/exit');
      await waitFor(async () => !(await isRunning()));
    },
  };
}
