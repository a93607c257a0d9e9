import { randomUUID } from 'node:crypto';
import { prose } from '../../support/requests.js';

// Sessions of the releases that record little, written line by line, so that a test can shape their opening.

export const SKILLS = ['logbook', 'mooring', 'soundings']
  .map((name) => `- ${name}: ${prose(12, name)}`)
  .join('\n');

export function createOpening({ version = '2.1.110', day = '2026-08-01', parent = null } = {}) {
  const session = { id: randomUUID(), cwd: '/home/dev/harbour', lines: [], last: parent, version };
  let timeMs = Date.parse(`${day}T09:00:00Z`);

  function line(fields) {
    const uuid = randomUUID();
    const timestamp = new Date((timeMs += 1000)).toISOString();
    const common = { uuid, timestamp, cwd: session.cwd, sessionId: session.id, version: session.version };
    session.lines.push(
      JSON.stringify({ parentUuid: session.last, isSidechain: false, ...fields, ...common }),
    );
    session.last = uuid;
    return chainable;
  }

  const attach = (attachment) => line({ attachment, type: 'attachment' });
  const say = (content, more = {}) => line({ type: 'user', message: { role: 'user', content }, ...more });

  const chainable = Object.assign(session, {
    line,
    attach,
    say,
    /** The next line hangs from this one. */
    from(uuid) {
      session.last = uuid;
      return chainable;
    },
    hook: (content) =>
      attach({ type: 'hook_success', hookName: 'SessionStart', hookEvent: 'SessionStart', content }),
    listings() {
      attach({ type: 'deferred_tools_delta', addedLines: ['WebFetch', 'mcp__radio__call'] });
      attach({ type: 'mcp_instructions_delta', addedBlocks: [`## radio\n${prose(10)}`] });
      return attach({ type: 'skill_listing', content: SKILLS, isInitial: true });
    },
    /** `total` is the server's count of the request. */
    reply(total, model = 'claude-opus-4-6') {
      const usage = { input_tokens: total, output_tokens: 5 };
      const content = [{ type: 'text', text: 'Done.' }];
      return line({
        message: { id: `msg_${randomUUID()}`, role: 'assistant', model, content, usage },
        type: 'assistant',
      });
    },
    compact() {
      session.last = null;
      line({ type: 'system', subtype: 'compact_boundary' });
      return say('This session is being continued from a previous conversation. Berths.', {
        isCompactSummary: true,
      });
    },
  });
  return chainable;
}
