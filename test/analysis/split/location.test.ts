import assert from 'node:assert/strict';
import { join } from 'node:path';
import { readMachine } from '../../../src/client/machine.js';
import { splitRequest } from '../../../src/analysis/split/split.js';
import { parts, reminder, textBlock } from '../../support/requests.js';
import { scratch } from '../../support/scratch.js';

/** A boot in `cwd` that loads these files. `slug` is the name of its auto-memory folder, if it has one. */
function split(cwd, files, { slug, facts = '', lookUp } = {}) {
  const memory = parts.memory(Object.fromEntries(files.map((file) => [file, '# A'])));
  const folder = `/home/dev/.claude/projects/${slug}/memory/`;
  const request = {
    model: 'm',
    system: slug ? `# Memory\n\nYou have a persistent file-based memory at \`${folder}\`.` : 'Help.',
    messages: [
      { role: 'user', content: [reminder(memory), 'Hello'].map(textBlock) },
      { role: 'system', content: parts.environment(cwd) + facts },
    ],
  };
  const { rows, location } = splitRequest(request, { lookUp });
  return { ...location, groups: rows.filter((row) => row.category === 'memory').map((row) => row.group) };
}

const ROOT = '/home/dev/ships/harbour.app';
const slug = '-home-dev-ships-harbour-app';
const IN_WORKTREE = '\n - This is a git worktree';

describe('where a client runs', () => {
  const CHECKOUTS = {
    'the main checkout': [ROOT, ROOT, ''],
    "a worktree of the client's own": [`${ROOT}/.claude/worktrees/fix`, ROOT, ''],
    'a worktree inside the repository': [`${ROOT}/.worktrees/fix`, ROOT, IN_WORKTREE],
    'a worktree beside the repository': [`${ROOT}-fix`, undefined, IN_WORKTREE],
  };
  for (const [what, [checkout, repository, facts]] of Object.entries(CHECKOUTS)) {
    it(`does not change the names of memory files: ${what}, and a folder in it`, () => {
      const own = ['CLAUDE.md', '.claude/rules/api.md', 'api/CLAUDE.md'];
      const files = [
        '/home/dev/ships/CLAUDE.md',
        `${ROOT}/CLAUDE.local.md`,
        ...own.map((file) => `${checkout}/${file}`),
      ];
      for (const cwd of [checkout, `${checkout}/api`]) {
        const found = split(cwd, repository ? files : files.toSpliced(1, 1), { slug, facts });
        assert.deepEqual(found.groups, [
          '~/ships/CLAUDE.md',
          ...(repository ? ['CLAUDE.local.md'] : []),
          ...own,
        ]);
        assert.deepEqual([found.repository, found.checkout, found.isGuess], [repository, checkout, false]);
        assert.deepEqual(
          [found.memorySlug, found.home, found.isWorktree],
          [slug, '/home/dev', checkout !== ROOT],
        );
      }
    });
  }

  it('is found on Windows', () => {
    const checkout = 'C:\\Users\\Dev\\harbour\\.claude\\worktrees\\fix';
    const found = split(`${checkout}\\api`, [`${checkout.toLowerCase()}\\CLAUDE.md`]);
    assert.deepEqual(
      [found.repository, found.home, found.groups],
      ['C:/Users/Dev/harbour', 'C:/Users/Dev', ['CLAUDE.md']],
    );
    assert.equal(split('C:\\src\\harbour\\api', [], { slug: 'c--src-harbour' }).repository, 'C:/src/harbour');
  });

  it('is guessed from memory files where there is no auto-memory', () => {
    const guess = (cwd, folders, facts) =>
      split(
        cwd,
        folders.map((folder) => `${folder}/CLAUDE.md`),
        { facts },
      ).repository;
    assert.equal(guess(`${ROOT}/api`, [ROOT]), ROOT);
    assert.equal(guess(`${ROOT}/packages/api`, [ROOT, `${ROOT}/packages/api`]), ROOT);
    assert.equal(guess(ROOT, ['/home/dev/ships', ROOT]), ROOT);
    assert.equal(guess('/home/dev/code/harbour', ['/home/dev', '/home/dev/code']), undefined);
    assert.equal(guess(`${ROOT}/api`, [ROOT], '\n - Is a git repository: false'), undefined);
  });

  it("is the innermost folder with a project's memory file, where the request names none", () => {
    const folderOf = (...folders) => {
      const content = parts.memory(
        Object.fromEntries(folders.map((folder) => [`${folder}/CLAUDE.md`, '# A'])),
      );
      return splitRequest({ model: 'm', messages: [{ role: 'system', content }] }).location.workingDirectory;
    };
    assert.equal(folderOf('/home/dev/ships', ROOT), ROOT);
    assert.equal(folderOf('/home/dev', '/home/dev/code'), undefined);
  });

  describe('on this machine', () => {
    let home;
    before(() => {
      home = scratch({
        'harbour/.git/worktrees/fix/commondir': '../..\n',
        'harbour/.claude/commands/front/build.md': '',
        'fix/.git': 'gitdir: ../harbour/.git/worktrees/fix\n',
        'fix/.mcp.json': JSON.stringify({ mcpServers: { 'acme.docs': {} } }),
        'fix/api/.mcp.json': '{ not JSON',
        '.claude/commands/ops/deploy.md': '',
        '.claude/commands/standup.md': '',
        '.claude.json': JSON.stringify({
          mcpServers: { 潮汐: {} },
          projects: { '/other': { mcpServers: { no: {} } } },
        }),
      });
    });

    it('is read from the file system, with the names of servers and of command folders', () => {
      const machine = readMachine({ workingDirectory: join(home, 'fix/api'), home });
      assert.deepEqual([machine.repository, machine.checkout], [join(home, 'harbour'), join(home, 'fix')]);
      assert.deepEqual(machine.servers, ['acme.docs', '潮汐']);
      assert.deepEqual(machine.commandFolders.sort(), ['front', 'ops']);
    });

    it('names memory files from the checkout that it finds', () => {
      const files = ['fix/api/CLAUDE.md', 'harbour/CLAUDE.local.md'].map((file) => join(home, file));
      const found = split(join(home, 'fix/api'), files, { lookUp: readMachine });
      assert.deepEqual([found.groups, found.isWorktree], [['api/CLAUDE.md', 'CLAUDE.local.md'], true]);
    });

    it('tells nothing of a folder that is not there, or is not a local path', () => {
      for (const workingDirectory of [
        join(home, 'harbour/gone'),
        `/${home}/harbour`,
        'harbour',
        '/a\0b',
        undefined,
      ]) {
        assert.deepEqual(readMachine({ workingDirectory }), {});
      }
    });
  });
});
