import assert from 'node:assert/strict';
import { chownSync, existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import {
  chainWarnings,
  launchThrough,
  outboundVariables,
  ownBaseUrl,
  readInvocation,
} from '../../src/actions/launch/chain.js';
import { offlineVariables } from '../../src/actions/launch/offline.js';
import { managedModel, modelVariables, policyNotices } from '../../src/actions/launch/policy.js';
import { settingsFiles } from '../../src/client/settings-files.js';
import { lookUp, readSetup } from '../../src/client/setup.js';
import { scratch } from '../support/scratch.js';

const OURS = 'http://127.0.0.1:2';
const THEIRS = 'http://127.0.0.1:3';

/** The client in `repo/app`, with these variables in these settings files. */
function placeWith(envByFile = {}, shell = {}, files = {}) {
  const settings = Object.entries(envByFile).map(([path, env]) => [path, JSON.stringify({ env })]);
  const home = scratch({ 'repo/.git': '', 'repo/app/x': '', ...Object.fromEntries(settings), ...files });
  return { env: { HOME: home, ...shell }, cwd: join(home, 'repo/app'), managedDir: join(home, 'managed') };
}

describe("the client's settings", () => {
  const weakestFirst = [
    '.claude.json',
    '.claude/settings.json',
    'repo/app/.claude/settings.json',
    'repo/.claude/settings.local.json',
    'managed/managed-settings.json',
    'managed/managed-settings.d/10-team.json',
  ];
  const winner = (paths, args = []) =>
    lookUp(readSetup(args, placeWith(Object.fromEntries(paths.map((X) => [X, { X }])), { X: 'shell' })), 'X')
      .value;

  it('has each file win over the shell and the files before it', () => {
    assert.equal(winner([]), 'shell');
    weakestFirst.forEach((path, index) => assert.equal(winner(weakestFirst.slice(0, index + 1)), path));
  });

  it('has --settings lose to managed settings alone, and heeds --setting-sources', () => {
    const flag = ['--settings={"env":{"X":"flag"}}'];
    assert.equal(winner(weakestFirst.slice(0, 4), flag), 'flag');
    assert.equal(winner(weakestFirst, flag), weakestFirst.at(-1));
    assert.equal(winner(weakestFirst.slice(0, 4), ['--setting-sources', 'user']), '.claude/settings.json');
  });

  it('follows CLAUDE_CONFIG_DIR, and names a file that is broken', () => {
    const dir = scratch({ 'settings.json': '\ufeff{"env":{"X":1}}', '.claude.json': '{"cut' });
    const setup = readSetup([], placeWith({}, { CLAUDE_CONFIG_DIR: dir }));
    assert.deepEqual(
      [lookUp(setup, 'X').value, setup.faults],
      ['1', [`${dir}/.claude.json is not a JSON object`]],
    );
  });
});

describe('the local settings file', () => {
  const isAtRoot = (place) =>
    settingsFiles(place).findLast(({ layer }) => layer === 'local').path ===
    join(place.cwd, '../.claude/settings.local.json');

  it('is at the root of a repository, unless that is the home folder', () => {
    const place = placeWith();
    assert.equal(isAtRoot(place), true);
    assert.equal(isAtRoot({ ...place, env: { HOME: `${dirname(place.cwd)}/` } }), false);
  });

  it('stays in the starting folder on Windows', () => {
    const place = placeWith();
    const platform = Object.getOwnPropertyDescriptor(process, 'platform');
    Object.defineProperty(process, 'platform', { value: 'win32' });
    try {
      assert.equal(isAtRoot(place), false);
    } finally {
      Object.defineProperty(process, 'platform', platform);
    }
  });

  it("stays there if the root, its .git or its .claude is another account's", function () {
    if (process.getuid?.() !== 0) this.skip();
    for (const entry of ['', '.git', '.claude']) {
      const place = placeWith({ 'repo/.claude/settings.json': {} });
      chownSync(join(place.cwd, '..', entry), 4321, 4321);
      assert.equal(isAtRoot(place), false, entry);
    }
  });
});

describe('managed settings in a measurement', () => {
  const setupWith = (files, shell = {}) => {
    const texts = Object.entries(files).map(([path, settings]) => [path, JSON.stringify(settings)]);
    return readSetup([], placeWith({}, shell, Object.fromEntries(texts)));
  };

  it("give the last file's model, or the server's where the client fetches that", () => {
    const files = {
      'managed/managed-settings.json': { model: 'opus' },
      'managed/managed-settings.d/10-team.json': { model: 'sonnet' },
      'managed/managed-settings.d/20-other.json': {},
    };
    const env = { ANTHROPIC_DEFAULT_HAIKU_MODEL: 'small' };
    const withServer = { ...files, '.claude/remote-settings.json': { model: 'haiku', env } };
    assert.deepEqual(managedModel(setupWith({ '.claude/settings.json': { model: 'opus' } })), {});
    assert.deepEqual(managedModel(setupWith(files)), { model: 'sonnet' });
    assert.deepEqual(managedModel(setupWith(withServer)), { model: 'haiku' });
    assert.deepEqual(modelVariables(setupWith(withServer)), env);
    assert.deepEqual(managedModel(setupWith(withServer, { ANTHROPIC_BASE_URL: THEIRS })), {
      model: 'sonnet',
    });
  });

  it("are named if their telemetry goes out, which the user's own does not", () => {
    const noticesWith = (path, value) =>
      policyNotices(setupWith({ [path]: { env: { CLAUDE_CODE_ENABLE_TELEMETRY: value } } })).join();
    assert.match(
      noticesWith('managed/managed-settings.json', 1),
      /settings\.json turns telemetry on.*go out/,
    );
    assert.equal(noticesWith('managed/managed-settings.json', '0'), '');
    assert.equal(noticesWith('.claude/settings.json', '1'), '');
  });
});

describe('sending the client through the proxy', () => {
  const invoke = (place, words = ['claude']) => readInvocation(words, 'claude', place);
  const launch = (place, words) => launchThrough(OURS, invoke(place, words), place.env);
  const inSettings = { '.claude/settings.json': { ANTHROPIC_BASE_URL: THEIRS } };

  it('keeps tool search as it would be without us', () => {
    const toolSearch = (shell) => launch(placeWith({}, shell)).env.ENABLE_TOOL_SEARCH;
    assert.equal(toolSearch({}), 'true');
    assert.equal(toolSearch({ ANTHROPIC_BASE_URL: 'https://api.anthropic.com/' }), 'true');
    assert.equal(toolSearch({ ANTHROPIC_BASE_URL: THEIRS }), undefined);
    assert.equal(toolSearch({ ENABLE_TOOL_SEARCH: 'auto:5' }), 'auto:5');
  });

  it('leaves the arguments alone unless a settings file outranks the shell', () => {
    const words = ['claude', '--settings', '{}', '-p', 'hi'];
    assert.deepEqual(launch(placeWith(), words).args, words.slice(1));
  });

  it("merges the user's --settings into a private file beside it, and removes that", () => {
    const place = placeWith(inSettings, {}, { 'repo/app/own.json': '{"model":"m","env":{"A":"1"}}' });
    const { args, remove } = launch(place, [
      'npx',
      '-y',
      '@anthropic-ai/claude-code@2',
      '-c',
      '--settings',
      'own.json',
    ]);
    const path = args[3];
    assert.deepEqual(args, ['-y', '@anthropic-ai/claude-code@2', '--settings', path, '-c']);
    assert.deepEqual(JSON.parse(readFileSync(path, 'utf8')), {
      model: 'm',
      env: { A: '1', ANTHROPIC_BASE_URL: OURS },
    });
    assert.deepEqual([dirname(path), statSync(path).mode & 0o777], [place.cwd, 0o600]);
    remove();
    assert.ok(!existsSync(path));
  });

  it("exempts the proxy from the client's outbound proxy, and takes that over", () => {
    const place = placeWith({ '.claude/settings.json': { HTTPS_PROXY: THEIRS } }, { NO_PROXY: 'intranet' });
    assert.equal(launch(place).env.no_proxy, 'intranet,127.0.0.1');
    assert.deepEqual(outboundVariables(invoke(place)), { HTTPS_PROXY: THEIRS, NO_PROXY: 'intranet' });
  });

  it('warns where the client will bypass the proxy', () => {
    const managed = placeWith({ 'managed/managed-settings.json': { ANTHROPIC_BASE_URL: THEIRS } });
    assert.match(chainWarnings(invoke(managed)).join(), /managed-settings.json sets ANTHROPIC_BASE_URL/);
    assert.match(chainWarnings(invoke(placeWith(inSettings), ['make'])).join(), /will bypass the proxy/);
    assert.match(
      chainWarnings(invoke(placeWith({}, { CLAUDE_CODE_USE_GATEWAY: '1' }))).join(),
      /USE_GATEWAY/,
    );
    assert.deepEqual(chainWarnings(invoke(placeWith(inSettings, { CLAUDE_CODE_USE_VERTEX: '0' }))), []);
  });

  it("takes a project's base URL only where the client would", () => {
    const place = placeWith({ 'repo/app/.claude/settings.json': { ANTHROPIC_BASE_URL: THEIRS } });
    const asking = { ...invoke(place), isHeadless: false };
    assert.throws(() => ownBaseUrl(asking), /has not been told to trust this folder/);
    assert.equal(ownBaseUrl(invoke(place, ['claude', '-p'])), THEIRS);

    const dir = scratch({
      '.claude.json': JSON.stringify({
        projects: { [dirname(place.cwd)]: { hasTrustDialogAccepted: true } },
      }),
    });
    const trusting = invoke({ ...place, env: { ...place.env, CLAUDE_CONFIG_DIR: dir } });
    assert.equal(ownBaseUrl({ ...trusting, isHeadless: false }), THEIRS);
  });
});

describe('keeping a measurement on this machine', () => {
  const variables = (place) => offlineVariables(OURS, readSetup([], place), 1000);

  it('turns off a provider that is not known yet, and no other switch', () => {
    const env = variables(
      placeWith({}, { CLAUDE_CODE_USE_NEWCLOUD: '1', CLAUDE_CODE_USE_POWERSHELL_TOOL: '1' }),
    );
    assert.deepEqual([env.CLAUDE_CODE_USE_NEWCLOUD, env.CLAUDE_CODE_USE_POWERSHELL_TOOL], ['', undefined]);
  });

  it('refuses where managed settings fix the route', () => {
    for (const env of [
      { ANTHROPIC_BASE_URL: THEIRS },
      { CLAUDE_CODE_USE_BEDROCK: 'true' },
      { NO_PROXY: 'x', HTTP_PROXY: THEIRS },
    ]) {
      const place = placeWith({ 'managed/managed-settings.json': env });
      assert.throws(() => variables(place), new RegExp(`managed-settings.json sets ${Object.keys(env)[0]}`));
    }
  });
});
