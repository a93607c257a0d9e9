// The demo's made-up tools and MCP servers.
import type { Tool } from '../../wire/request.js';
import { prose } from './prose.js';
import { seeded } from './random.js';

const PARAMETERS = ['id', 'query', 'path', 'limit', 'cursor', 'filter', 'fields', 'timeout_ms'];

/** A tool whose description and parameters come to about this many characters. */
export function tool(name: string, characters: number): Tool {
  const parameters = PARAMETERS.slice(0, 1 + Math.floor(characters / 500));
  const described = parameters.map((key) => [key, { type: 'string', description: prose(name + key, 1) }]);
  return {
    name,
    description: prose(name, Math.max(1, characters - 170 * parameters.length)),
    input_schema: { type: 'object', properties: Object.fromEntries(described) as object, required: ['id'] },
  };
}

interface DemoServer {
  /** Their names, with white space between. */
  tools: string;
  /** The usual length of one of its tools. */
  characters: number;
  /** The length of its instructions, if it has any. */
  instructions?: number;
}

const SERVERS = {
  tracker: {
    tools: `search_issues get_issue create_issue update_issue add_comment list_pull_requests get_pull_request
      review_pull_request list_releases`,
    characters: 950,
    instructions: 700,
  },
  browser: {
    tools: 'open_page click type_text screenshot read_console list_requests wait_for run_script close_page',
    characters: 750,
  },
  postgres: { tools: 'query explain list_tables describe_table list_indexes', characters: 650 },
  'design-files': {
    tools: `get_frame export_assets list_components get_variables get_styles compare_versions list_comments
      generate_markup`,
    characters: 1500,
    instructions: 1500,
  },
  'plugin_release-kit_changelog': { tools: 'draft_entry list_entries publish_entry', characters: 700 },
  warehouse: {
    tools: 'run_sql list_datasets preview_table trace_lineage estimate_cost schedule_job',
    characters: 1100,
    instructions: 1100,
  },
  'cloud-console': {
    tools: `list_clusters describe_cluster scale_service read_logs query_metrics list_buckets read_object
      list_queues purge_queue list_functions invoke_function list_alarms silence_alarm get_invoice
      list_certificates renew_certificate list_zones edit_record list_images roll_back`,
    characters: 1900,
    instructions: 2400,
  },
} satisfies Record<string, DemoServer>;

export type ServerName = keyof typeof SERVERS;

export const serverTools = (server: ServerName): Tool[] =>
  SERVERS[server].tools.split(/\s+/).map((name) => {
    const characters = (SERVERS[server].characters * seeded(name).between(45, 170)) / 100;
    return tool(`mcp__${server}__${name}`, characters);
  });

export function serverInstructions(name: ServerName): string[] {
  const { instructions }: DemoServer = SERVERS[name];
  return instructions ? [`## ${name}\n${prose(name, instructions)}`] : [];
}
