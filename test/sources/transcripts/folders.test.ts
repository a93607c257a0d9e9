import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { join, relative } from 'node:path';
import { configFolderOf, transcriptFolders } from '../../../src/client/folders.js';
import { configuredLabels } from '../../../src/client/labels.js';
import { listTranscripts } from '../../../src/sources/transcripts/folders.js';
import { transcriptFoldersIn, transcriptsLeftOut } from '../../../src/sources/transcripts/given-path.js';
import { scratch } from '../../support/scratch.js';
import { openReader } from './reading.js';
import { createSession, textOf } from './session.js';

const empty = (paths) => Object.fromEntries(paths.map((path) => [path, '']));
const filesIn = (root, paths = [root]) =>
  listTranscripts(paths)
    .files.map(({ path }) => relative(root, path))
    .sort();
const noticesIn = (root, problems) =>
  problems.map(({ reason, count, path }) => [reason, count, relative(root, path)]);

describe("Cowork's sessions", () => {
  const APP_FOLDERS = [
    '.config/Claude',
    'AppData/Local/Packages/Claude_pzs8sxrjxfjjc/LocalCache/Roaming/Claude',
    'AppData/Roaming/Claude',
    'Library/Application Support/Claude',
  ];
  const account = (app) => `${app}/local-agent-mode-sessions/org/account`;

  it('are found by default on each system, and in a home that is named', () => {
    const paths = APP_FOLDERS.map((app) => `${account(app)}/local_1/.claude/projects/p/s.jsonl`);
    const home = scratch(empty(paths));
    assert.deepEqual(filesIn(home, transcriptFolders({ HOME: home })), paths);
    assert.deepEqual(filesIn(home, transcriptFoldersIn(home)), paths);
  });

  it("include the subagents, and neither the audit log nor the task's files", () => {
    const task = `${account('Claude')}/local_1`;
    const transcripts = ['s.jsonl', 's/subagents/workflows/run/agent-a.jsonl'].map(
      (name) => `${task}/.claude/projects/p/${name}`,
    );
    const others = [
      'audit.jsonl',
      'uploads/depths.jsonl',
      '.claude/history.jsonl',
      '../rpm/node_modules/a.jsonl',
    ];
    const root = scratch(empty([...transcripts, ...others.map((name) => `${task}/${name}`)]));
    assert.deepEqual(filesIn(root), transcripts);
    assert.deepEqual(listTranscripts([root]).faults, []);
    assert.deepEqual(filesIn(root, [join(root, task, 'audit.jsonl')]), []);
  });

  function profilesOf(more = {}) {
    const tasks = account(APP_FOLDERS[0]);
    const folders = {
      local_1: '/sessions/quiet-grey-heron',
      'agent/local_2': `/home/dev/${tasks}/local_2/outputs`,
    };
    const files = { ...more };
    for (const [task, cwd] of Object.entries(folders)) {
      files[`${tasks}/${task}/.claude/.claude.json`] = JSON.stringify({ userID: task });
      files[`${tasks}/${task}/.claude/projects/p/s.jsonl`] = textOf(createSession({ cwd }).ask().reply());
    }
    const { files: found } = listTranscripts(transcriptFolders({ HOME: scratch(files) }));
    return found.map(({ path }) => openReader(path)().boots[0].profile);
  }

  it('are one project of one user, whatever each task calls itself', () => {
    const [first, second] = profilesOf();
    assert.deepEqual(first, second);
    assert.equal(first.project, 'cowork');
    assert.notEqual(first.user, 'unknown');
  });

  it('are of the same user as the Claude Code of their home', () => {
    const profiles = profilesOf({
      '.claude.json': JSON.stringify({ userID: 'laptop' }),
      '.claude/projects/p/s.jsonl': textOf(createSession().ask().reply()),
    });
    assert.deepEqual([profiles.length, new Set(profiles.map(({ user }) => user)).size], [3, 1]);
  });
});

describe('a folder that is passed over', () => {
  it('gets a notice if it is too deep or has a skipped name, and is read once it is named', () => {
    const deep = `${'d/'.repeat(31)}d`;
    const root = scratch(empty([`${deep}/s.jsonl`, 'node_modules/s.jsonl']));
    assert.deepEqual(noticesIn(root, listTranscripts([root]).faults).sort(), [
      ['deep_folder', 1, deep],
      ['skipped_folder', 1, 'node_modules'],
    ]);
    assert.equal(filesIn(root, [join(root, deep), join(root, 'node_modules')]).length, 2);
  });

  it('gets a notice if it has transcripts beside the projects folder', () => {
    const root = scratch({
      ...empty(['projects/p/s.jsonl', `old/laptop/${randomUUID()}.jsonl`]),
      'history.jsonl': '{"display":"Hello"}\n',
      'old/renamed.jsonl': textOf(createSession().ask().reply()),
    });
    const read = transcriptFoldersIn(root);
    assert.deepEqual(read, [join(root, 'projects')]);
    assert.deepEqual(noticesIn(root, transcriptsLeftOut(root, read)), [
      ['transcript_elsewhere', 2, 'old/renamed.jsonl'],
    ]);
    assert.deepEqual(transcriptsLeftOut(root, [...read, join(root, 'old')]), []);
  });
});

describe("the client's files", () => {
  it('are under USERPROFILE on Windows, whatever HOME says', () => {
    const env = { HOME: '/shell', USERPROFILE: '/profile' };
    const platform = Object.getOwnPropertyDescriptor(process, 'platform');
    assert.equal(configFolderOf(env), '/shell/.claude');
    Object.defineProperty(process, 'platform', { value: 'win32' });
    try {
      assert.deepEqual(transcriptFolders(env), ['/profile/.claude/projects']);
    } finally {
      Object.defineProperty(process, 'platform', platform);
    }
  });

  it('are not opened under a working directory that is a network path', () => {
    const settings = { env: { ANTHROPIC_CUSTOM_HEADERS: 'x-bootgauge-project:ferry' } };
    const cwd = scratch({ '.claude/settings.json': JSON.stringify(settings) });
    assert.deepEqual(configuredLabels(cwd, undefined), { 'x-bootgauge-project': 'ferry' });
    // With two slashes this is the same folder here, and on Windows a host.
    assert.deepEqual(configuredLabels(`/${cwd}`, undefined), {});
  });
});
