import assert from 'node:assert/strict';
import { join } from 'node:path';
import { startObserver } from '../../support/observer.js';
import { bootRequest, nextTurn, parts, prose, reminder, textBlock } from '../../support/requests.js';
import { scratch } from '../../support/scratch.js';

const SUMMARY = 'This session is being continued from a previous conversation. Berths.';

const withMemoryFolder = (slug) =>
  `${prose(90)}\n\n# Memory\nYou have a file-based memory at \`/home/dev/.claude/projects/${slug}/memory/\`.`;

/** A boot in a worktree that lies outside its repository. */
const inWorktree = (cwd, slug, device) =>
  bootRequest({
    cwd: `${cwd}\n - This is a git worktree`,
    memory: {},
    system: withMemoryFolder(slug),
    device,
  });

const withMessages = (record, messages) => ({ ...record, request: { ...record.request, messages } });

describe('the project of a boot', () => {
  let observer;
  beforeEach(async () => (observer = await startObserver()));

  function placed(record) {
    observer.exchange(record);
    const { boot, repository, formerProject } = observer.boots().at(-1);
    return { project: boot.profile.project, formerProject, ...repository };
  }
  const at = (cwd, setup = {}, isLocal = false) =>
    placed({ ...bootRequest({ cwd, memory: {}, ...setup }), isLocal });

  it('is its repository from a worktree or a subfolder, and was the folder before', () => {
    const main = at('/home/dev/harbour');
    const others = [
      at('/home/dev/harbour/.claude/worktrees/fix/src'),
      at('/home/dev/harbour/src', { system: withMemoryFolder('-home-dev-harbour') }),
      placed(inWorktree('/home/dev/trees/src', '-home-dev-harbour')),
    ];
    for (const other of others) assert.deepEqual(other, { ...main, formerProject: 'src' });
    assert.deepEqual([main.project, main.formerProject], ['harbour', undefined]);
  });

  it('is the same on Windows, whatever the case of the path', () => {
    const [main, worktree] = [at('C:\\Code\\harbour'), at('c:\\code\\harbour\\.claude\\worktrees\\fix')];
    assert.deepEqual([worktree.project, worktree.key], ['harbour', main.key]);
  });

  it("has the repository's own spelling from a worktree, once the repository has been seen", () => {
    const slug = '-home-dev-code-dock-kit';
    const main = at('/home/dev/code/dock_kit', { system: withMemoryFolder(slug), device: 'speller' });
    const worktree = placed(inWorktree('/srv/fix', slug, 'speller'));
    assert.deepEqual([worktree.project, worktree.key], ['dock_kit', main.key]);
  });

  it("is the main agent's for a subagent in its worktree, whose transcript is read apart", async () => {
    placed(inWorktree('/home/dev/gone', '-home-dev-harbour'));
    observer = await startObserver();
    assert.equal(at('/home/dev/gone\n - This is a git worktree').project, 'harbour');
  });

  it('tells two repositories of one name apart, and keeps the login out', () => {
    const found = ['/home/dev/north/api', '/home/dev/south/api', '/home/dev/api'].map((cwd) => at(cwd));
    assert.deepEqual(
      found.map(({ parent }) => parent),
      ['north', 'south', ''],
    );
    assert.equal(new Set(found.map(({ key }) => key)).size, 3);
  });

  it('is not the login in a home folder', () => {
    const homes = ['/home/dev', '/Users/dev', '/root', 'C:\\Users\\dev'];
    assert.deepEqual(
      homes.map((cwd) => at(cwd).project),
      ['home', 'home', 'home', 'home'],
    );
  });

  it('is what a header says', () => {
    const headers = { 'x-bootgauge-project': 'ferry' };
    assert.deepEqual(at('/home/dev/harbour', { headers }), { project: 'ferry', formerProject: undefined });
  });

  describe('on this machine', () => {
    const origin = (url) => `[core]\n\tbare = false\n[remote "origin"]\n\turl = ${url}\n`;
    const root = scratch({
      'harbour/.git/config': origin('git@git.example:port/harbour.git'),
      'harbour/.git/worktrees/fix/commondir': '../..\n',
      'harbour/pkg/api/index.ts': '',
      'fix/.git': 'gitdir: ../harbour/.git/worktrees/fix\n',
      'ci/harbour/.git/config': origin('https://runner:secret@git.example/port/harbour'),
      'other/harbour/.git/config': origin('ssh://git@git.example:2222/yard/harbour.git'),
    });
    const local = (folder) => at(join(root, folder), {}, true);

    it('comes from the file system', () => {
      assert.deepEqual([local('harbour/pkg/api').project, local('fix').project], ['harbour', 'harbour']);
    });

    it("never comes from the file system for another machine's client", () => {
      assert.deepEqual([at(join(root, 'fix')).project, at(join(root, 'harbour')).remote], ['fix', undefined]);
    });

    it('knows clones by their remote', () => {
      assert.equal(local('ci/harbour').remote, local('fix').remote);
      assert.notEqual(local('other/harbour').remote, local('fix').remote);
    });
  });

  describe('in one session', () => {
    const first = bootRequest({ session: 's' });
    const booted = () => observer.boots().map(({ boot }) => `${boot.profile.agent} ${boot.profile.project}`);
    const [user, context] = first.request.messages;
    const kept = { role: 'assistant', content: [textBlock('Berth 4 is free.')] };
    const COMPACTIONS = {
      after: [{ role: 'user', content: SUMMARY }, kept, user, context],
      before: [{ role: 'user', content: SUMMARY }, context, kept, user],
    };

    for (const [place, messages] of Object.entries(COMPACTIONS)) {
      it(`stays after a compaction with the boot context ${place} a reply that it keeps`, () => {
        observer.exchange(first);
        const compacted = withMessages(first, messages);
        observer.exchange(compacted);
        const { profile, bootId } = observer.exchange(nextTurn(compacted));
        assert.deepEqual(booted(), ['main harbour', 'main harbour']);
        assert.deepEqual([profile.project, bootId], ['harbour', observer.boots()[1].boot.id]);
      });
    }

    it('stays for a subagent that works elsewhere, and for a turn that names no folder', () => {
      observer.exchange(first);
      observer.exchange(
        bootRequest({ session: 's', cwd: '/tmp/copy', headers: { 'x-claude-code-agent-id': 'a' } }),
      );
      const turn = observer.exchange(withMessages(first, [{ role: 'user', content: 'Hello.' }, kept, user]));
      assert.deepEqual([...booted(), turn.profile.project], ['main harbour', 'subagent harbour', 'harbour']);
    });

    it('has no main boot for a side question or a teammate', () => {
      const question = [textBlock(reminder('This is a side question from the user.')), textBlock('Why?')];
      const date = { role: 'system', content: parts.date('2026-12-01') };
      observer.exchange(withMessages(first, [{ role: 'user', content: question }, date]));
      observer.exchange(
        bootRequest({ system: `${prose(90)}\n\n# Agent Teammate Communication\nReport back.` }),
      );
      assert.deepEqual(booted(), ['teammate harbour']);
    });
  });
});
