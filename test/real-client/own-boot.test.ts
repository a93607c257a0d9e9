import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { chownSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { prepareEdit } from '../../src/actions/trim/settings-file.js';
import { targetOf } from '../../src/actions/trim/target.js';
import { readSetup } from '../../src/client/setup.js';
import { runProgram } from '../support/program.js';
import { prose } from '../support/requests.js';
import { RELEASES } from './support/releases.js';
import { createWorkspace, hook } from './support/workspace.js';

const release = RELEASES.at(-1);
const BOOT_ONCE = fileURLToPath(new URL('support/boot-once.mjs', import.meta.url));

/** The client cannot see this managed folder, just as it ignores the model of a real one while it is measured. */
async function bootOnce({ home, cwd, env }, args = []) {
  const options = { bin: process.execPath, home, cwd, env };
  const { status, stdout, stderr } = await runProgram([BOOT_ONCE, join(home, 'managed'), ...args], options);
  assert.equal(status, 0, stderr);
  return JSON.parse(stdout);
}

async function measure({ bootgauge }, args = []) {
  const { status, stdout, stderr } = await bootgauge(['measure', ...args, '--format', 'json']);
  assert.equal(status, 0, stderr);
  const boot = JSON.parse(stdout);
  return { boot, names: boot.components.map(({ name }) => name), stderr };
}

/** An ended process that nobody has reaped yet has no command line. */
function isRunning(pid) {
  try {
    return readFileSync(`/proc/${pid}/cmdline`).length > 0;
  } catch {
    return false;
  }
}

describe(`measuring the user's own boot, with Claude Code ${release.version}`, () => {
  it('uses a managed model, which outranks the files and not the variable or the flag', async () => {
    const modelWith = async (managed, args) => {
      const files = {
        'managed/managed-settings.json': managed,
        'harbour/.claude/settings.local.json': { model: 'claude-opus-4-6' },
      };
      return (await bootOnce(createWorkspace(release, { files }), args)).model;
    };
    const withVariable = { model: 'claude-sonnet-4-6', env: { ANTHROPIC_MODEL: 'claude-sonnet-4-5' } };
    assert.equal(await modelWith({ model: 'claude-sonnet-4-6' }), 'claude-sonnet-4-6');
    assert.equal(await modelWith(withVariable), 'claude-sonnet-4-5');
    assert.equal(await modelWith(withVariable, ['--model', 'claude-opus-4-7']), 'claude-opus-4-7');
  });

  it("ends a hook's daemon, uses a server-managed model, and needs no -- before the client's flags", async function () {
    if (process.platform !== 'linux') this.skip();
    const daemon = `setsid -f sh -c 'echo $$ > daemon.pid; exec sleep 120' </dev/null >/dev/null 2>&1`;
    const files = {
      '.claude/settings.json': { hooks: { SessionStart: hook(daemon) } },
      '.claude/remote-settings.json': { model: 'claude-sonnet-4-6' },
    };
    const workspace = createWorkspace(release, { files });
    const { boot, names, stderr } = await measure(workspace, workspace.pluginArgs);
    assert.ok(!isRunning(Number(readFileSync(join(workspace.cwd, 'daemon.pid'), 'utf8'))));
    assert.match(stderr, /left running with the stand-in's address: sleep\n/);
    assert.equal(boot.profile.model, 'claude-sonnet-4-6');
    assert.ok(names.includes('dock-kit:mooring'));
  });

  /** Hides a skill in the local file that `trim` would choose, and boots the client. */
  async function assertLocalFileIsRead(workspace) {
    const { home, cwd, env } = workspace;
    const environment = { env, cwd, managedDir: join(home, 'managed') };
    const { path } = targetOf('local', environment, readSetup([], environment), release.version);
    prepareEdit(path, [{ path: ['skillOverrides', 'logbook'], value: 'off', isItem: false }]).write();
    const { names, stderr } = await measure(workspace);
    assert.deepEqual([names.includes('logbook'), names.includes('muster')], [false, true]);
    assert.doesNotMatch(stderr, /left running/);
  }

  it('writes the local file that the client reads, under a repository at the home folder', async () => {
    const workspace = createWorkspace(release);
    execFileSync('git', ['init', '--quiet', workspace.home]);
    await assertLocalFileIsRead(workspace);
  });

  it('does so in a repository that another account owns', async function () {
    if (process.getuid?.() !== 0) this.skip();
    const workspace = createWorkspace(release, { path: 'fleet/harbour' });
    execFileSync('git', ['init', '--quiet', join(workspace.home, 'fleet')]);
    chownSync(join(workspace.home, 'fleet'), 4321, 4321);
    await assertLocalFileIsRead(workspace);
  });

  it('finds chapters and rules with globs, and advises by whose file it is', async () => {
    const steps = ['Build', 'Sign', 'Ship', 'Announce'].map((step) => `### ${step}\n${prose(6, step)}`);
    const rule = (topic) => `---\nglobs: *.ts\n---\n# ${topic}\n${prose(3, topic)}\n`;
    const files = {
      '.claude/CLAUDE.md': `# Habits\n${prose(30, 'a habit')}\n`,
      'harbour/CLAUDE.md': `# Harbour\nSee @docs/piers.md\n\n## Releasing\n${steps.join('\n\n')}\n`,
      'harbour/docs/piers.md': `# Piers\n${prose(30, 'a pier')}\n`,
      'harbour/docs/mine.md': `# Mine\n${prose(30, 'a note')}\n`,
      'harbour/.claude/rules/api.md': rule('Routes'),
      'harbour/rules/style.md': rule('Style'),
    };
    const workspace = createWorkspace(release, { files });
    symlinkSync('../../rules/style.md', join(workspace.cwd, '.claude/rules/style.md'));
    symlinkSync('docs/mine.md', join(workspace.cwd, 'CLAUDE.local.md'));
    const { findings } = await bootOnce(workspace);
    const adviceOn = (heading) => findings.find((one) => one.heading === heading).advice;
    assert.match(adviceOn('Harbour > Releasing'), /counts 4 sections under it/);
    assert.match(adviceOn('Habits'), /personal skill/);
    assert.match(adviceOn('Piers'), /^CLAUDE\.md imports this file/);
    assert.match(adviceOn('Mine'), /have git ignore/);
    assert.equal(findings.filter(({ kind }) => kind === 'globs').length, 2);
  });
});
