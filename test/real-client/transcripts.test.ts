import assert from 'node:assert/strict';
import { join } from 'node:path';
import { sum } from '../../src/base/sums.js';
import { openHistory } from '../../src/history/queries/history.js';
import { bootComponents, componentKey, NOT_RECORDED } from '../../src/model/boot.js';
import { isSideCalls } from '../../src/model/turn.js';
import { startProgram } from '../support/program.js';
import { total } from '../support/prometheus.js';
import { until } from '../support/until.js';
import { startInteractive } from './support/interactive.js';
import { TRANSCRIPT_RELEASES } from './support/releases.js';
import { ERRAND, startScriptedUpstream } from './support/script.js';
import { createWorkspace } from './support/workspace.js';

const ENV = { ENABLE_TOOL_SEARCH: 'true' };
const LISTED = ['skill', 'deferred_tool', 'mcp_instructions', 'hook'];

const isFrom = (first, version) => version.localeCompare(first, 'en', { numeric: true }) >= 0;

const fidelityOf = ({ version }) =>
  isFrom('2.1.300', version) ? 'exact' : isFrom('2.1.270', version) ? 'rebuilt' : 'partial';

/** Titles and summaries are the client's own calls, which a transcript does not list. */
const isSideCall = ({ request }) =>
  !request.tools?.length ||
  /Respond with TEXT ONLY|SUGGESTION MODE/.test(JSON.stringify(request.messages.slice(-2)));

const inputOf = (requests) => sum(requests.map(({ inputTokens }) => inputTokens));

const SESSIONS = {
  async headless(workspace, url) {
    const say = async (prompt, ...args) =>
      JSON.parse(
        (await workspace.claude(url, ['-p', prompt, '--output-format', 'json', ...args], ENV)).stdout,
      );
    const { session_id } = await say(ERRAND);
    await say('/compact', '--resume', session_id);
    await say('Go on.', '--resume', session_id);
    await say('Try another way.', '--resume', session_id, '--fork-session');
    // An older model has its boot context in reminders, and not in a system message.
    await say('Hello.', '--model', 'claude-sonnet-4-6');
  },

  async interactive(workspace, url, upstream) {
    async function converse(args, lines) {
      const client = await startInteractive(workspace, url, { args, env: ENV });
      try {
        for (const [text, screen] of lines) {
          await client.say(text);
          const isAnswered = () =>
            upstream.seen.some(
              (one) => !isSideCall(one) && JSON.stringify(one.request.messages).includes(text),
            );
          await (screen ? client.shows(screen) : until(isAnswered));
        }
        await client.exit();
      } finally {
        await client.stop();
      }
    }
    await converse(
      [],
      [
        [ERRAND, /● OK/],
        ['Once more.'],
        ['/compact', /Compacted/],
        ['Go on.'],
        ['/clear', /^(?![^]*Go on)/],
        ['Hello.', /● OK/],
      ],
    );
    await converse(['--continue', '--fork-session'], [['Try another way.', /another way\.[^]*● OK/]]);
  },
};

/** What a store holds: its boots, oldest first, and its sums. */
function contentsOf(dataDir) {
  const history = openHistory(dataDir);
  try {
    const boots = history.boots({}, 100).map(({ id }) => history.stored(id).boot);
    const turns = history.usageBy({}, 'session').flatMap(({ key }) => history.turns(key));
    const sideCallTokens = sum(turns.filter(isSideCalls).map(({ input_tokens }) => input_tokens));
    return {
      boots: boots.reverse(),
      sideCallTokens,
      usage: history.usageTotal({}),
      calls: history.calls({}),
    };
  } finally {
    history.close();
  }
}

/** What a snapshot or a listing leaves out may be free, as the billing block is. */
const paidFor = (boot) => bootComponents(boot).filter(({ claude_tokens }) => claude_tokens > 0);
const keysOf = (components) => components.map(componentKey).sort();

function assertWithin(fraction, ours, theirs) {
  assert.ok(
    Math.abs(ours.boot_tokens - theirs.boot_tokens) <= fraction * theirs.boot_tokens,
    `${ours.boot_tokens} is not ${theirs.boot_tokens}`,
  );
}

const COMPARISONS = {
  exact(ours, theirs) {
    assert.deepEqual(ours.components, theirs.components);
    assertWithin(0, ours, theirs);
  },
  rebuilt(ours, theirs) {
    assert.deepEqual(keysOf(paidFor(ours)), keysOf(paidFor(theirs)));
    assertWithin(0.01, ours, theirs);
  },
  partial(ours, theirs) {
    // Before 2.1.200 the agents are in a tool's description.
    const listed = isFrom('2.1.200', ours.client_version) ? [...LISTED, 'agent'] : LISTED;
    const listings = (boot) => keysOf(paidFor(boot).filter(({ category }) => listed.includes(category)));
    assert.deepEqual(listings(ours), listings(theirs));
    assert.ok(ours.components.find(({ name }) => name === NOT_RECORDED).claude_tokens > 0);
    assertWithin(0.03, ours, theirs);
  },
};

for (const release of TRANSCRIPT_RELEASES) {
  for (const [mode, runSessions] of Object.entries(SESSIONS)) {
    describe(`the transcripts of Claude Code ${release.version}, ${mode}`, () => {
      const fidelity = fidelityOf(release);
      let upstream, service, workspace, proxied, scanned, report;
      const store = (name) => join(workspace.home, name);
      const json = async (...args) =>
        JSON.parse((await workspace.bootgauge([...args, '--format', 'json'])).stdout);

      before(async function () {
        this.timeout(300_000);
        upstream = await startScriptedUpstream();
        workspace = createWorkspace(release);
        service = await startProgram(['--upstream', upstream.url, '--data-dir', store('proxied')]);
        await runSessions(workspace, service.proxyUrl, upstream);
        await until(
          async () => total(await service.samples('claude_api_requests_total')) === upstream.seen.length,
        );
        await service.stop();
        report = await json('scan', '--data-dir', store('scanned'));
        [proxied, scanned] = [contentsOf(store('proxied')), contentsOf(store('scanned'))];
      });

      after(() => Promise.all([service?.stop(), upstream.close()]));

      it('have the boots that the proxy saw: the first, a subagent, a compaction and a new session', () => {
        const identities = ({ boots }) =>
          boots.map((boot) => [boot.session_id, boot.profile, boot.client_version]);
        assert.deepEqual(identities(scanned), identities(proxied));
        assert.deepEqual(
          scanned.boots.map(({ profile }) => profile.agent),
          ['main', 'pilot', 'main', 'main'],
        );
        assert.deepEqual(report.notices, []);
      });

      it(`give each as ${fidelity}, within that fidelity's bounds`, () => {
        scanned.boots.forEach((boot, index) => {
          assert.deepEqual([boot.source, boot.fidelity], ['transcript', fidelity]);
          COMPARISONS[fidelity](boot, proxied.boots[index]);
        });
      });

      it('count each request, its tokens and its calls once, in spite of the fork', () => {
        const own = upstream.seen.filter((one) => !isSideCall(one));
        assert.equal(scanned.usage.requests, own.length);
        assert.equal(scanned.usage.input_tokens - scanned.sideCallTokens, inputOf(own));
        assert.equal(scanned.usage.sessions, 3);
        assert.deepEqual(scanned.calls, proxied.calls);
      });

      it("have the side calls that the client's running total shows, once", () => {
        const made = inputOf(upstream.seen.filter(isSideCall));
        if (!isFrom('2.1.282', release.version)) assert.equal(scanned.sideCallTokens, 0);
        else if (mode === 'headless') assert.equal(scanned.sideCallTokens, made);
        // The interactive client may leave a suggestion unanswered when it exits, and then never counts it.
        else assert.ok(scanned.sideCallTokens > 0 && scanned.sideCallTokens <= made);
      });

      it("add nothing to the proxy's own history", async () => {
        const { boots, requests } = await json('scan', '--data-dir', store('proxied'));
        assert.deepEqual([boots, requests], [0, 0]);
        assert.deepEqual(contentsOf(store('proxied')), proxied);
      });
    });
  }
}
