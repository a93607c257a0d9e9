import assert from 'node:assert/strict';
import { startObserver } from '../../support/observer.js';
import { bootRequest } from '../../support/requests.js';

const titles = (keys = []) => keys.map(({ category, name }) => `${category} ${name}`);
const error = (content) => ({ content, is_error: true });
const agent = (subagent_type) => ['Agent', { subagent_type }];

/** Plays a boot whose reply makes one call, and the request that sends its result. */
async function play([name, input], result, reply = {}) {
  const observer = await startObserver();
  const boot = bootRequest({ session: 's' });
  const first = observer.exchange(boot, { calls: [[name, input]] });
  const messages = [
    ...boot.request.messages,
    { role: 'assistant', content: [{ type: 'tool_use', id: 'toolu_1', name, input }] },
    { role: 'user', content: [{ type: 'tool_result', tool_use_id: 'toolu_1', ...result }] },
  ];
  const second = observer.exchange({ ...boot, request: { ...boot.request, messages } }, reply);
  return { refused: titles(second.refused), uses: titles([...first.calls, ...second.calls]) };
}

describe('a call that the client refuses', () => {
  const REFUSED = {
    'tool WebFetch': [['WebFetch', {}], error('<tool_use_error>Error: No such tool available: WebFetch.')],
    'tool Monitor': [['Monitor', {}], error('Permission to use Monitor has been denied.')],
    'mcp_tool mcp__radio__call': [
      ['mcp__radio__call', {}],
      error('Error: No such tool available: mcp__radio__call'),
    ],
    'skill tidy': [['Skill', { skill: 'tidy' }], error('Skill tidy is disabled for model invocation')],
    'skill cargo:filing': [['Skill', { skill: 'cargo:filing' }], error('Unknown skill: cargo:filing')],
    'agent Deck Hand': [
      agent('deck hand'),
      error("Agent type 'Deck Hand' has been denied by permission rule"),
    ],
    'agent cargo:clerk': [agent('cargo:clerk'), error("Agent type 'cargo:clerk' not found.")],
    'deferred_tool mcp__radio__call': [
      ['ToolSearch', { query: 'select:mcp__radio__call' }],
      { content: 'No matching deferred tools found' },
    ],
    'deferred_tool Monitor': [
      ['ToolSearch', { query: 'select:WebFetch, Monitor' }],
      { content: [{ type: 'tool_reference', tool_name: 'WebFetch' }] },
    ],
  };
  for (const [title, [call, result]] of Object.entries(REFUSED)) {
    it(`is noted, and is one use: ${title}`, async () => {
      const { refused, uses } = await play(call, result);
      assert.deepEqual(refused, [title]);
      assert.equal(uses.filter((use) => use === title).length, 1);
    });
  }

  it('is not one that worked, failed by itself or was turned down by the user, though each is a use', async () => {
    const results = [
      { content: 'No such tool available: the page says so' },
      error('The server timed out.'),
      error("The user doesn't want to proceed with this tool use."),
    ];
    for (const result of results) {
      assert.deepEqual(await play(['WebFetch', {}], result), { refused: [], uses: ['tool WebFetch'] });
    }
  });

  it('leaves no words that the model made up for an agent', async () => {
    const played = await play(agent('check-the-payroll'), error("Agent type 'check-the-payroll' not found."));
    assert.deepEqual(played, { refused: [], uses: ['tool Agent'] });
  });

  it('is not noted in a request that failed, since that is sent again', async () => {
    assert.deepEqual((await play(...REFUSED['tool WebFetch'], { status: 529 })).refused, []);
  });
});
