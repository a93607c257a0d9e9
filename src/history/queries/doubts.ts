// What the history cannot tell to be unused, because the client may use it with no call that a request shows.

import { CORE, type Boot, type ComponentKey } from '../../model/boot.js';
import { bundledIn } from '../../model/diff/bundled.js';
import { extensionKey, extensionsOf } from '../../model/extension.js';
import { MAIN_AGENT } from '../../model/profile.js';
import { hasReplacedPrompt } from '../../model/system-prompt.js';
import { loadBody } from '../store/boot-body.js';
import type { Sql } from '../store/sql.js';
import { callsIn } from '../store/turn-row.js';
import { filterParameters, PROFILE_MATCHES, type Filter } from './filter.js';
import type { History } from './history.js';
import type { ExtensionSet } from './usage.js';

/** The reason for each doubt, by the extension's key. */
type Doubts = Map<string, string>;

/**
 * `findProtections` takes the result. `extensionSets` are those that pass the filter. `trim` also passes the
 * components of its trial, since only those may show what all the sessions were without.
 */
export function findDoubts(
  history: History,
  filter: Filter,
  extensionSets: ExtensionSet[],
  trialComponents: ComponentKey[] = [],
): Doubts {
  const doubts: Doubts = new Map();
  const boots = extensionSets.map(({ boot }) => boot).filter(({ profile }) => profile.agent === MAIN_AGENT);
  const asUnknownAgent = history.query(bootsAsUnknownAgent, [])(filter);
  for (const project of new Set(boots.map(({ profile }) => profile.project))) {
    const isOfProject = ({ profile }: Boot) => profile.project === project;
    const ofProject = boots.filter(isOfProject);
    const componentLists = [trialComponents, ...ofProject.map(({ components }) => components)];
    for (const [key, why] of withheldFromHeadless(ofProject, componentLists)) doubts.set(key, why);
    // An agent that lacks the Agent tool is sent no list of agents, so any boot's may be the one.
    if (asUnknownAgent.some(isOfProject)) {
      for (const key of componentLists.flatMap(customAgentKeys)) doubts.set(key, MAY_BE_MAIN_AGENT);
    }
  }
  return doubts;
}

function customAgentKeys(components: ComponentKey[]): string[] {
  const bundled = bundledIn(components);
  return components
    .filter((one) => one.category === 'agent' && !bundled.includes(one))
    .map(({ name }) => extensionKey({ kind: 'agent', name }));
}

const MAY_BE_MAIN_AGENT = 'a session had a system prompt of its own, so it may have run under --agent';
const MAY_ANSWER_PROMPTS = 'a headless session was not shown it, as happens under --permission-prompt-tool';
const HAS_NO_TOOLS = 'a headless session had it with no tools, so the client itself may use it';

/** The entrypoints of `claude -p`, the SDKs and the GitHub action. A release that names none may be headless too. */
const HEADLESS = /^sdk-|github-action|^unknown$/;

/** The keys of each MCP server's tools, by the server's key. A server may have instructions and no tool. */
function toolsByServer(components: ComponentKey[]): Map<string, string[]> {
  const servers = new Map<string, string[]>();
  for (const component of components) {
    const [server, tool] = extensionsOf(component).filter(({ kind }) => kind.startsWith('mcp_'));
    if (!server) continue;
    const tools = servers.get(extensionKey(server)) ?? [];
    if (tool) tools.push(extensionKey(tool));
    servers.set(extensionKey(server), tools);
  }
  return servers;
}

/**
 * The client calls the tool of `--permission-prompt-tool` itself, and leaves it out of what it sends. So that tool
 * shows as the only one of its server that a headless boot lacks. A server that lacks several was just not there.
 */
function withheldFromHeadless(boots: Boot[], componentLists: ComponentKey[][]): Doubts {
  const headless = boots.filter(({ profile }) => HEADLESS.test(profile.entrypoint));
  if (headless.length === 0) return new Map();
  const toolLists = new Map<string, { server: string; tools: string[] }>();
  for (const components of componentLists) {
    for (const [server, tools] of toolsByServer(components)) toolLists.set(tools.join(), { server, tools });
  }

  const doubts: Doubts = new Map();
  for (const { components, pending_servers = [] } of headless) {
    const shown = toolsByServer(components);
    const pending = pending_servers.map((name) => extensionKey({ kind: 'mcp_server', name }));
    for (const [server, tools] of shown) if (tools.length === 0) doubts.set(server, HAS_NO_TOOLS);
    for (const { server, tools } of toolLists.values()) {
      const shownTools = new Set(shown.get(server));
      const [missing, alsoMissing] = tools.filter((tool) => !shownTools.has(tool));
      if (missing && !alsoMissing && !pending.includes(server)) doubts.set(missing, MAY_ANSWER_PROMPTS);
    }
  }
  return doubts;
}

/** The agent of `--agent` is recorded as a call of that agent, with no call of the Agent tool to match. */
function isMainAgentKnown(sql: Sql, session: string | null): boolean {
  const turns = sql.all<{ calls: string }>(
    `SELECT calls FROM turn_groups CROSS JOIN turns ON group_id = turn_groups.id
     WHERE session = :session AND instr(calls, '"agent"')`,
    { session },
  );
  const isAgentTool = ({ name, plugin }: ComponentKey) => plugin === CORE && /^(?:Agent|Task)$/.test(name);
  const isAgent = ({ category }: ComponentKey) => category === 'agent';
  return turns.map(callsIn).some((calls) => calls.filter(isAgent).length > calls.filter(isAgentTool).length);
}

/**
 * The boots that may be of `--agent`, where the agent was not recognised. A transcript always names it. One boot
 * stands for all that have the same text.
 */
function bootsAsUnknownAgent(sql: Sql, filter: Filter): Boot[] {
  const rows = sql.all<{ body: string }>(
    // Beside max(), SQLite takes the rowid from the row that has the maximum.
    `SELECT body FROM (
       SELECT boots.rowid AS latest, max(time_ms) FROM profiles CROSS JOIN boots ON profile_id = profiles.id
       WHERE ${PROFILE_MATCHES} AND time_ms >= :since_ms GROUP BY setup)
     CROSS JOIN boots ON boots.rowid = latest WHERE NOT instr(body, '"source":"transcript"')`,
    filterParameters({ ...filter, agent: MAIN_AGENT }),
  );
  return rows
    .map(({ body }) => loadBody(sql, body).boot)
    .filter((boot) => hasReplacedPrompt(boot.components) && !isMainAgentKnown(sql, boot.session_id));
}
