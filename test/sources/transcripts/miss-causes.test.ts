import assert from 'node:assert/strict';
import { prose, textBlock } from '../../support/requests.js';
import { read } from './reading.js';
import { call, createSession } from './session.js';

const COLD = { usage: { cache_read_input_tokens: 0, cache_creation_input_tokens: 9000 } };

/** A session of a release whose transcript does not hold its requests, up to its first reply. */
const begun = (keeps = 'listings') => createSession({ keeps }).ask().reply();

/** Edits the line of the last reply. */
function editReply(session, edit) {
  const line = JSON.parse(session.lines.findLast((text) => text.includes('"type":"assistant"')));
  const at = session.lines.findIndex((text) => text.includes(`"uuid":"${line.uuid}"`));
  edit(line);
  session.lines[at] = JSON.stringify(line);
  return session;
}

const diagnosed = (type) => (line) => {
  line.message.diagnostics = { cache_miss_reason: { type, cache_missed_input_tokens: 4000 } };
};

function reasonIn(session) {
  const { miss } = read(session).requests.at(-1);
  return miss && `${miss.cause} ${miss.name}`.trim();
}

/** The reason for a miss at the next prompt, whose reply is edited. */
const reasonAfter = (session, edit = (line) => line) =>
  reasonIn(editReply(session.ask('Go on.').reply(undefined, COLD), edit));

function withLine(fields, session = begun()) {
  session.row(fields);
  return session;
}

const RESUMES = {
  'a hook': {
    attachment: { type: 'hook_success', hookName: 'SessionStart:resume', content: '', stdout: prose(200) },
    type: 'attachment',
  },
  '/exit': { type: 'user', message: { role: 'user', content: '<command-name>/exit</command-name>' } },
  'a made-up reply': {
    type: 'assistant',
    message: { model: '<synthetic>', content: [textBlock('No response requested.')] },
  },
};

describe('the cause of a cache miss in a transcript', () => {
  for (const [type, reason] of Object.entries({
    tools_changed: 'tool',
    system_changed: 'system_prompt',
    messages_changed: 'conversation',
    model_changed: 'model',
    previous_message_not_found: 'unknown',
    unavailable: 'unknown',
    constructor: 'unknown',
  })) {
    it(`is ${reason} when the API says ${type}`, () =>
      assert.equal(reasonAfter(begun(), diagnosed(type)), reason));
  }

  it('is none where the cache was read, whatever the API says', () =>
    assert.equal(reasonIn(editReply(begun().ask().reply(), diagnosed('tools_changed'))), undefined));

  it('is the pause, if that outlasted the cache', () => {
    const session = withLine(RESUMES['/exit']);
    session.timeMs += 6 * 60_000;
    assert.equal(reasonAfter(session, diagnosed('system_changed')), 'expired');
  });

  it("is the component that changed, before the API's reason", () => {
    const session = begun('requests');
    session.setup.tools = session.setup.tools.slice(0, -1);
    assert.equal(reasonAfter(session, diagnosed('tools_changed')), 'mcp_server charts');
  });

  it('is a change of effort, and not an effort that is written for the first time', () => {
    const effort = (level) => (line) => (line.effort = level);
    assert.equal(reasonAfter(editReply(begun(), effort('low')), effort('high')), 'settings output_config');
    assert.equal(reasonAfter(editReply(begun(), effort('low')), effort('low')), 'unknown');
    assert.equal(reasonAfter(begun(), effort('high')), 'unknown');
  });

  it('is fast mode, which the API calls a change of model', () => {
    function fast(line) {
      line.message.usage.speed = 'fast';
      diagnosed('model_changed')(line);
    }
    assert.equal(reasonAfter(begun(), fast), 'settings speed');
  });

  it("is a new release, before the resume and the API's reason", () => {
    function updated(line) {
      line.version = '2.1.244';
      diagnosed('system_changed')(line);
    }
    assert.equal(
      reasonAfter(begun(), (line) => (line.version = '2.1.244')),
      'client_release 2.1.244',
    );
    assert.equal(reasonAfter(withLine(RESUMES['/exit']), updated), 'client_release 2.1.244');
  });

  for (const [shownBy, fields] of Object.entries(RESUMES)) {
    it(`is a resume that ${shownBy} shows`, () => {
      assert.equal(reasonAfter(withLine(fields)), 'resume');
      assert.equal(reasonAfter(withLine(fields), diagnosed('system_changed')), 'system_prompt resume');
    });
  }

  it('is not a resume that changed nothing, or that came before an earlier request', () => {
    assert.equal(reasonAfter(withLine(RESUMES['a hook'], begun('requests'))), 'unknown');
    assert.equal(reasonAfter(withLine(RESUMES['/exit']).ask().reply()), 'unknown');
  });

  it('is the clearing of tool results', () => {
    const microcompactMetadata = { compactedToolIds: Array(80).fill('toolu_0123456789abcdefghij') };
    const session = withLine({ type: 'system', subtype: 'microcompact_boundary', microcompactMetadata });
    assert.equal(reasonAfter(session), 'conversation cleared tool results');
  });

  it('is the first tool search, and no later one', () => {
    const searched = (session, tool_name) =>
      session
        .ask()
        .reply([call('ToolSearch')])
        .result([{ type: 'tool_reference', tool_name }])
        .reply(undefined, COLD);
    const session = searched(begun(), 'WebFetch');
    assert.equal(reasonIn(session), 'tool first tool search');
    assert.equal(reasonIn(searched(session, 'mcp__radio__call')), 'unknown');
  });

  it('is Remote Control only if the API reports a change', () => {
    const connected = () => withLine({ type: 'system', subtype: 'bridge_status' });
    assert.equal(reasonAfter(connected(), diagnosed('tools_changed')), 'tool Remote Control');
    assert.equal(reasonAfter(connected()), 'unknown');
  });

  it('is a switch of mode only if the API reports a change', () => {
    const switched = () =>
      createSession({ keeps: 'listings' })
        .ask('Plan it.', { permissionMode: 'plan' })
        .reply()
        .ask('Do it.', { permissionMode: 'auto' })
        .reply(undefined, COLD);
    assert.equal(
      reasonIn(editReply(switched(), diagnosed('system_changed'))),
      'system_prompt switch of mode',
    );
    assert.equal(reasonIn(switched()), 'unknown');
  });

  it('is none after a rewind of many turns with a long new prompt', () => {
    const session = begun();
    const parentUuid = JSON.parse(session.lines.at(-1)).uuid;
    for (let turn = 0; turn < 20; turn++) session.ask().reply();
    const usage = { cache_read_input_tokens: 3997, cache_creation_input_tokens: 6000 };
    assert.equal(
      reasonIn(session.ask('Rather this.', { parentUuid }).reply(undefined, { usage })),
      undefined,
    );
  });
});
